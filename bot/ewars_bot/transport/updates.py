"""Turns Telegram's updates into the bot's own."""

from telegram import Update

from ewars_bot.turn import Incoming

WANTED = (Update.MESSAGE, Update.EDITED_MESSAGE, Update.CALLBACK_QUERY)


def incoming_from(update: Update, bot: int, username: str, now: float) -> Incoming | None:
    """The update as the bot reads it, or None if it needs no answer.

    Update ids start anew after a quiet week, so they are no key by themselves.
    """
    if (query := update.callback_query) is not None:
        chat = query.message.chat.id if query.message else query.from_user.id
        key = f"{bot}:{update.update_id}:{query.id}"
        return Incoming(key, chat, query.from_user.id, now, key, action=query.data or "")
    if (message := update.message or update.edited_message) is None:
        return None
    chat, sent_at = message.chat.id, message.date.timestamp()
    origin = f"{bot}:{chat}:{message.message_id}"
    key = f"{origin}:{update.update_id}"
    if message.migrate_to_chat_id or message.migrate_from_chat_id:
        old, new = message.migrate_from_chat_id or chat, message.migrate_to_chat_id or chat
        return Incoming(key, old, 0, sent_at, moved_to=new)
    text = message.text or message.caption or ""
    addressee = text.split()[0].partition("@")[2] if text.startswith("/") else ""
    # A private chat has the id of its person.
    sender = message.from_user or (message.chat if message.chat.type == message.chat.PRIVATE else None)
    if sender is None or addressee.lower() not in ("", username.lower()):
        return None
    if not text and (update.edited_message or not message.effective_attachment):
        return None
    edited_at = (message.edit_date or message.date).timestamp() if update.edited_message else None
    name = message.chat.title or sender.full_name or ""
    return Incoming(key, chat, sender.id, sent_at, origin, name, text, edited_at)
