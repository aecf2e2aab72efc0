"""`bot:`"""

from ewars.settings.base import Section, WebAddress


class BotSettings(Section):
    api_url: WebAddress = "https://api.telegram.org"
