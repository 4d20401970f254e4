"""A record as simple Dublin Core."""

from collections.abc import Iterator

from discmaker.model.records import UNKNOWN_LANGUAGE, Record

NAMESPACE = "http://purl.org/dc/elements/1.1/"


def elements(record: Record) -> Iterator[tuple[str, str, str | None]]:
    """Each one's name, its text, and the language of that if it is known."""
    titles = dict(sorted(record.titles.items(), key=lambda each: each[1] != record.title))
    for name, texts in (("title", titles), ("description", record.abstracts)):
        for language, text in texts.items():
            yield name, text, None if language == UNKNOWN_LANGUAGE else language
    values = {
        "description": [record.withdrawn and f"The document was {record.withdrawn}"],
        "creator": record.inventors,
        "contributor": record.applicants,
        "subject": record.ipc,
        "publisher": [record.id.office],
        "date": [record.published],
        "type": ["Text", "Patent"],
        "identifier": [record.id],
        "language": [record.language],
    }
    for name, held in values.items():
        yield from ((name, str(each), None) for each in held if each)
