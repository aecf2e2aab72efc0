"""Splits a message into parts that Telegram takes."""

from ewars.store.outbox import OutgoingMessage

LONGEST_TEXT, LONGEST_CAPTION = 4096, 1024


def parts_of(message: OutgoingMessage) -> list[OutgoingMessage]:
    """The picture goes with the first, and the buttons with the last."""
    texts = split(message.text, LONGEST_CAPTION if message.picture else LONGEST_TEXT)
    return [
        OutgoingMessage(text, message.buttons if at == len(texts) else (), message.picture if at == 1 else None)
        for at, text in enumerate(texts, start=1)
    ]


def split(text: str, longest: int) -> list[str]:
    """Parts that fit, counted in UTF-16 as Telegram counts, and cut between lines or else words where possible."""
    parts = []
    while text := text.strip():
        head = text.encode("utf-16-le", "replace")[: 2 * longest].decode("utf-16-le", "ignore")
        if len(head) < len(text):
            cuts = (head.rfind(gap) for gap in ("\n\n", "\n", " "))
            head = head[: next((cut for cut in cuts if cut > len(head) // 2), len(head))]
        parts.append(head.rstrip())
        text = text[len(head) :]
    return parts
