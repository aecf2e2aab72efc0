"""The commands, as Telegram's menu and `/help` list them."""

from ewars.core.language import Message, msg

MENU: dict[str, Message] = {
    "report": msg("Send a report, one number at a time"),
    "zero": msg("Report zero cases"),
    "undo": msg("Take back your last report"),
    "population": msg("Update the population"),
    "status": msg("This week's level"),
    "chart": msg("A chart of the last year"),
    "history": msg("The last weeks, with corrections"),
    "missing": msg("Who has not reported"),
    "language": msg("Choose your language"),
    "join": msg("Join with a code"),
    "leave": msg("Leave, and get no more messages"),
    "help": msg("How to use this bot"),
}
FOR_REPORTERS, FOR_MANAGERS = ("report", "zero", "undo", "population"), ("missing",)


def commands_for(*, reports: bool, manages: bool) -> dict[str, Message]:
    left_out = (() if reports else FOR_REPORTERS) + (() if manages else FOR_MANAGERS)
    return {name: about for name, about in MENU.items() if name not in left_out}
