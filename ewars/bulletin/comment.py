"""The epidemiologist's comment on a week, in Markdown."""

from markdown_it import MarkdownIt
from markupsafe import Markup

from ewars.core.progress import Progress
from ewars.core.text import decode_text
from ewars.core.weeks import Week
from ewars.settings.project import Project


def read_comment(project: Project, week: Week, progress: Progress) -> str:
    """The week's comment from `comments/2026-W50.md`, or an empty text if there is none."""
    texts = []
    for path in sorted(project.path(project.settings.comments).glob("[!.]*")):
        try:
            # Notepad adds .txt to whatever name is typed.
            named = Week.parse(path.name.partition(".")[0])
        except ValueError:
            progress.warn(f"{path} is not named after a week, like {week}.md, so it is not shown.")
            continue
        if named == week and path.suffix.lower() in (".md", ".txt"):
            texts.append(decode_text(path).replace("\r\n", "\n").strip())
    return "\n\n".join(texts)


def comment_html(markdown: str) -> Markup:
    """HTML in it stays text, and it has no pictures, which could come from another host."""
    parser = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
    tokens = parser.parse(markdown)
    for token in tokens:
        if token.type in ("heading_open", "heading_close"):
            token.tag = "h3"
    return Markup(parser.renderer.render(tokens, parser.options, {}))
