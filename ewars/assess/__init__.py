"""The one assessment: table and calibration in, levels out. The site, the workbook and the bot only present it."""
