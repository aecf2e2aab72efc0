"""The Telegram bot. It presents what `ewars` assesses, and stores what district staff report."""
