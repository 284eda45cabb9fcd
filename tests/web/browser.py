"""What the tests in Chromium share."""

SCREENS = {
    "phone": {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True},
    "laptop": {"viewport": {"width": 1366, "height": 768}},
}


def fader(page, key):
    return page.locator(f'.fader[data-key="{key}"]')


def fits(page, screen):
    return page.evaluate("document.documentElement.scrollWidth") == SCREENS[screen]["viewport"]["width"]
