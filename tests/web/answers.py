"""The engine of a disc's own page, asked from file:// without the panes round it."""

import json

_ASK = """async ([queries, limit, sort, newest]) => {
  const answers = [];
  for (const query of queries) {
    const fault = (error) => ({ error: error.message, hits: [] });
    answers.push(await disc.search(query, 0, limit, newest, sort, true).catch(fault));
  }
  return JSON.stringify(answers);
}"""


def start(page, address, chosen=None):
    """`chosen` is an image or a folder."""
    page.goto(address)
    page.evaluate("""async () => {
      const { DiscSource } = await import("viewer/sources/disc.js");
      window.disc = new DiscSource((await import("viewer/setup.js")).SETUP.disc);
    }""")
    if chosen:
        page.evaluate(
            """(webkitdirectory) => {
              const input = { id: "chosen", type: "file", webkitdirectory };
              document.body.append(Object.assign(document.createElement("input"), input));
            }""",
            chosen.is_dir(),
        )
        page.set_input_files("#chosen", chosen)
        page.evaluate("disc.open([...chosen.files])")


def ask(page, queries, limit=1000, sort="disc", newest=False):
    found = json.loads(page.evaluate(_ASK, [list(queries), limit, sort, newest]))
    return dict(zip(queries, found, strict=True))


def one(page, query, limit=20, **options):
    return ask(page, [query], limit, **options)[query]


def ids(answer):
    return [hit["id"] for hit in answer["hits"]]
