"""The XMP metadata of our PDF/A files: Dublin Core for any program, and the whole record."""

import json
from collections import defaultdict
from collections.abc import Iterator
from html import escape

from discmaker.exchange import dublin_core, values
from discmaker.model.records import Record

NAMESPACE = "urn:x-discmaker:xmp/1/"

_DEFAULT = "x-default"
# The arrays that XMP keeps Dublin Core in. Its identifier is a single value.
_ARRAYS = {"title": "Alt", "description": "Alt", "creator": "Seq", "date": "Seq"}
_PACKET = """<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>
<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" xmlns:pdfaid="http://www.aiim.org/pdfa/ns/id/" xmlns:dc="{dc}">
<pdfaid:part>2</pdfaid:part><pdfaid:conformance>B</pdfaid:conformance>
<dc:format>application/pdf</dc:format>
{elements}</rdf:Description>
{record}</rdf:RDF>
</x:xmpmeta>
<?xpacket end="w"?>"""
# ISO 19005-2 §6.6.2.3: a file describes any schema that XMP does not define.
_RECORD = """<rdf:Description rdf:about="" xmlns:discmaker="{namespace}"
 xmlns:pdfaExtension="http://www.aiim.org/pdfa/ns/extension/"
 xmlns:pdfaSchema="http://www.aiim.org/pdfa/ns/schema#"
 xmlns:pdfaProperty="http://www.aiim.org/pdfa/ns/property#">
<discmaker:record>{json}</discmaker:record>
<pdfaExtension:schemas><rdf:Bag><rdf:li rdf:parseType="Resource">
<pdfaSchema:schema>discmaker</pdfaSchema:schema>
<pdfaSchema:namespaceURI>{namespace}</pdfaSchema:namespaceURI>
<pdfaSchema:prefix>discmaker</pdfaSchema:prefix>
<pdfaSchema:property><rdf:Seq><rdf:li rdf:parseType="Resource">
<pdfaProperty:name>record</pdfaProperty:name>
<pdfaProperty:valueType>Text</pdfaProperty:valueType>
<pdfaProperty:category>external</pdfaProperty:category>
<pdfaProperty:description>The patent's bibliographic data, as JSON</pdfaProperty:description>
</rdf:li></rdf:Seq></pdfaSchema:property>
</rdf:li></rdf:Bag></pdfaExtension:schemas>
</rdf:Description>
"""


def packet(title: str, subject: str = "", record: Record | None = None) -> bytes:
    """`title` and `subject` are those of the PDF's own information."""
    whole = ""
    if record:
        whole = _RECORD.format(namespace=NAMESPACE, json=_text(json.dumps(record.to_stored_json())))
    elements = "".join(_elements(title, subject, record))
    return _PACKET.format(dc=dublin_core.NAMESPACE, elements=elements, record=whole).encode()


def _elements(title: str, subject: str, record: Record | None) -> Iterator[str]:
    items: dict[str, list[str]] = defaultdict(list)
    own = [("title", title, _DEFAULT), ("description", subject, _DEFAULT)]
    for name, text, language in (*own, *(dublin_core.elements(record) if record else ())):
        if name == "identifier":
            yield f"<dc:identifier>{_text(text)}</dc:identifier>\n"
        elif text:
            code = f' xml:lang="{escape(language or "und")}"' if _ARRAYS.get(name) == "Alt" else ""
            items[name].append(f"<rdf:li{code}>{_text(values.clean(text))}</rdf:li>")
    for name, held in items.items():
        array = f"rdf:{_ARRAYS.get(name, 'Bag')}"
        yield f"<dc:{name}><{array}>{''.join(held)}</{array}></dc:{name}>\n"


def _text(text: str) -> str:
    return escape(text, quote=False)
