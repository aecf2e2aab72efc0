"""A stand-in for the Bot API on loopback: it honours offsets, holds polls, and refuses what Telegram would."""

import asyncio
import json
import threading
import time
from collections import deque
from contextlib import contextmanager
from dataclasses import dataclass
from email.parser import BytesParser
from email.policy import HTTP
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import count
from urllib.parse import parse_qsl

from ewars.store.database import opened
from ewars_bot.handler import UpdateHandler
from ewars_bot.transport.service import Service

TOKEN = "123456789:" + "stand-in_" * 4
USERNAME = "stand_in_bot"
A_SECOND, GROUP_A_MINUTE = 30, 20


@dataclass
class Sent:
    chat: int
    text: str
    buttons: dict
    """From label to callback data."""
    photo: bytes | None
    at: float
    topic: int | None


class Refusal(Exception):
    def __init__(self, status, description, **parameters):
        self.status, self.body = status, {"ok": False, "error_code": status, "description": description}
        if parameters:
            self.body["parameters"] = parameters


class Telegram:
    def __init__(self):
        self.updates, self.sent, self.refused, self.menus, self.answered = [], [], [], {}, []
        self.blocked, self.muted, self.migrated = set(), set(), {}
        self.slowed, self.closed_topics, self.webhook = set(), set(), False
        """Chats that are told to wait for ten minutes; and closed topics, of which None is the general one."""
        self.faults = {"getUpdates": deque(), "sendMessage": deque()}
        """Refusals to give first; bytes stand for a firewall's page, and None for a dropped connection."""
        self.chat_burst = None
        """If set, a private chat gets this many messages a second."""
        self.next_update, self._messages, self._polls = 1000, count(1), 0
        self._changed, self._closed = threading.Condition(), False
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.telegram, self._server.handle_error = self, lambda *_: None
        self.url = f"http://127.0.0.1:{self._server.server_port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.05,), daemon=True).start()
        return self

    def __exit__(self, *_):
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        self._server.shutdown()
        self._server.server_close()

    def write(self, user, text=None, *, chat=None, **more):
        """A person writes to the bot. Returns the message."""
        chat = chat or user
        message = {
            "message_id": next(self._messages),
            "date": int(time.time()),
            "chat": {"id": chat, "type": "private" if chat > 0 else "group"},
            "from": {"id": user, "is_bot": False, "first_name": f"Tester {user}"},
            **({"text": text} if text else {}),
            **more,
        }
        self.add(message=message)
        return message

    def edit(self, message, text):
        self.add(edited_message=message | {"text": text, "edit_date": int(time.time())})

    def press(self, user, sent, label):
        message = {"message_id": 1, "date": 1, "chat": {"id": sent.chat, "type": "private"}}
        sender = {"id": user, "is_bot": False, "first_name": "Tester"}
        query = {"id": str(next(self._messages)), "from": sender, "chat_instance": "1", "message": message}
        self.add(callback_query=query | {"data": sent.buttons[label]})

    def change_membership(self, chat, status, **rights):
        change = {"chat": {"id": chat, "type": "supergroup"}, "date": int(time.time()), "from": {"id": 77}}
        self.add(my_chat_member=change | {"new_chat_member": {"status": status, "user": {"id": 123456789}, **rights}})

    def add(self, **content):
        with self._changed:
            self.updates.append({"update_id": self.next_update, **content})
            self.next_update += 1
            self._changed.notify_all()

    def to(self, chat, text=""):
        return [sent for sent in self.sent if sent.chat == chat and text in sent.text]

    def until(self, condition, seconds=120):
        """Waits for the condition, and returns its value."""
        with self._changed:
            result = self._changed.wait_for(condition, seconds)
        assert result, f"it never happened; the last messages were {self.sent[-3:]}"
        return result

    def call(self, method, given):
        with self._changed:
            try:
                if self.faults.get(method):
                    fault = self.faults[method].popleft()
                    if not isinstance(fault, Refusal):
                        return fault
                    raise fault
                if not hasattr(self, f"_{method}"):
                    raise Refusal(404, "Not Found")
                return {"ok": True, "result": getattr(self, f"_{method}")(given)}
            except Refusal as refusal:
                self.refused.append(refusal.status)
                raise
            finally:
                self._changed.notify_all()

    def _getMe(self, given):
        return {"id": 123456789, "is_bot": True, "first_name": "Stand-in", "username": USERNAME}

    def _deleteWebhook(self, given):
        self.webhook = False
        if given.get("drop_pending_updates") == "true":
            self.updates.clear()
        return True

    def _setMyCommands(self, given):
        self.menus[given.get("language_code")] = json.loads(given["commands"])
        return True

    def _answerCallbackQuery(self, given):
        self.answered.append(given["callback_query_id"])
        return True

    def _getUpdates(self, given):
        if self.webhook:
            raise Refusal(409, "Conflict: can't use getUpdates method while webhook is active")
        offset, allowed = int(given.get("offset", 0)), set(json.loads(given.get("allowed_updates", "[]")))

        def waiting():
            self.updates[:] = [
                one for one in self.updates if one["update_id"] >= offset and (not allowed or allowed & one.keys())
            ]
            return self.updates

        self._polls += 1
        mine = self._polls
        waiting()
        self._changed.notify_all()
        self._changed.wait_for(
            lambda: self._closed or self._polls != mine or waiting(), min(float(given.get("timeout", 0)), 1)
        )
        if self._polls != mine:
            raise Refusal(409, "Conflict: terminated by other getUpdates request")
        return self.updates[: min(int(given.get("limit", 100)), 100)]

    def _sendMessage(self, given):
        return self._deliver(given, given.get("text", ""), 4096)

    def _sendPhoto(self, given):
        return self._deliver(given, given.get("caption", ""), 1024)

    def _deliver(self, given, text, longest):
        chat, now = int(given["chat_id"]), time.monotonic()
        rows = json.loads(given.get("reply_markup", "{}")).get("inline_keyboard", [])
        buttons = {button["text"]: button["callback_data"] for row in rows for button in row}
        if chat in self.blocked:
            raise Refusal(403, "Forbidden: bot was blocked by the user")
        if chat in self.muted:
            raise Refusal(400, "Bad Request: not enough rights to send text messages to the chat")
        if chat in self.slowed:
            raise Refusal(429, "Too Many Requests: retry after 600", retry_after=600)
        topic = int(given["message_thread_id"]) if "message_thread_id" in given else None
        if chat < 0 and topic in self.closed_topics:
            raise Refusal(400, "Bad Request: TOPIC_CLOSED")
        if chat in self.migrated:
            raise Refusal(400, "Bad Request: group chat was upgraded", migrate_to_chat_id=self.migrated[chat])
        if not 0 < len(text.encode("utf-16-le")) <= 2 * longest:
            raise Refusal(400, "Bad Request: message is too long")
        if "parse_mode" in given and ("<" in text or "_" in text):
            raise Refusal(400, "Bad Request: can't parse entities")
        if len(buttons) > 100 or any(not 0 < len(data.encode()) <= 64 for data in buttons.values()):
            raise Refusal(400, "Bad Request: BUTTON_DATA_INVALID")
        own = [now - sent.at for sent in self.sent if sent.chat == chat]
        if (
            (len(self.sent) >= A_SECOND and now - self.sent[-A_SECOND].at < 1)
            or (chat < 0 and sum(age < 60 for age in own) >= GROUP_A_MINUTE)
            or (self.chat_burst and sum(age < 1 for age in own) >= self.chat_burst)
        ):
            raise Refusal(429, "Too Many Requests: retry after 1", retry_after=1)
        self.sent.append(Sent(chat, text, buttons, given.get("photo"), now, topic))
        return {"message_id": next(self._messages), "date": int(time.time()), "chat": {"id": chat, "type": "private"}}


@contextmanager
def running(office):
    with opened(office.project) as first, opened(office.project) as second:
        bot, loop = Service(UpdateHandler(office.project, first), second, TOKEN), asyncio.new_event_loop()
        thread = threading.Thread(target=loop.run_until_complete, args=(bot.run(),))
        thread.start()
        try:
            yield
        finally:
            loop.call_soon_threadsafe(bot.stop.set)
            thread.join()
            loop.run_until_complete(loop.shutdown_default_executor())
            loop.close()


class _Handler(BaseHTTPRequestHandler):
    protocol_version, disable_nagle_algorithm = "HTTP/1.1", True

    def do_POST(self):
        body, kind = self.rfile.read(int(self.headers.get("Content-Length", 0))), self.headers.get("Content-Type", "")
        if kind.startswith("multipart"):
            parts = BytesParser(policy=HTTP).parsebytes(f"Content-Type: {kind}\r\n\r\n".encode() + body).iter_parts()
            given = {
                part.get_param("name", header="content-disposition"): part.get_payload(decode=True) for part in parts
            }
            given = {name: value if name == "photo" else value.decode() for name, value in given.items()}
        else:
            given = dict(parse_qsl(body.decode()))
        prefix, _, method = self.path.rpartition("/")
        try:
            if prefix != f"/bot{TOKEN}":
                raise Refusal(401, f"Unauthorized: {self.path}")
            status, reply = 200, self.server.telegram.call(method, given)
        except Refusal as refusal:
            status, reply = refusal.status, refusal.body
        if reply is None:
            self.close_connection = True
            return
        status, content = (403, reply) if isinstance(reply, bytes) else (status, json.dumps(reply).encode())
        self.send_response(status)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *_):
        pass
