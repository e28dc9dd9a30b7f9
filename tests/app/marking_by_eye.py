"""A teacher who goes through a scanned class by keyboard, and counts what is put before them."""

from itertools import cycle


class Teacher:
    """`truth` is what each student wrote, by code and label."""

    def __init__(self, page, exam, truth):
        self.page, self.url, self.truth = page, f"/exams/{exam}", truth
        self.looks = []  # each is a screen, a code and a label
        self.arrows = cycle(["ArrowRight", "ArrowUp", "ArrowLeft"])

    def mark_all(self):
        page, seen = self.page, -1
        while seen < len(self.looks):
            seen = len(self.looks)
            page.goto(f"{self.url}/scans/confirm")
            while page.locator("#readings").count():
                self.confirm_screen()
            page.goto(f"{self.url}/working")
            while page.locator("#working").count():
                self.judge_card()
            page.goto(f"{self.url}/decide")
            while page.locator(".answer .verdict.review").count() and self.decide_question():
                page.goto(f"{self.url}/decide")
        return self.looks

    def send(self, key):
        with self.page.expect_navigation():
            self.page.keyboard.press(key)

    def confirm_screen(self):
        for item in self.page.locator("#readings li").all():
            *_, code, name = item.locator("img").get_attribute("src").split("/")
            self.looks.append(("confirm", code, label := name.removesuffix(".jpg")))
            item.locator("[name=text]").fill(self.truth[code][label])
        with self.page.expect_navigation():
            self.page.locator("#readings button.primary").click()

    def judge_card(self):
        page = self.page
        code, label = (page.input_value(f"#working [name={name}]") for name in ("who", "label"))
        self.looks.append(("working", code, label))
        if page.input_value("#text") != self.truth[code][label]:
            page.keyboard.press("Enter")
            page.keyboard.type(self.truth[code][label])
            self.send("Enter")
            if "last=" in page.url:  # it was right
                return
        page.wait_for_selector("#methods[data-ready]")
        self.send(next(self.arrows))

    def decide_question(self):
        """Tell whether there was any answer to decide."""
        page = self.page
        if page.inner_text("#count-waiting") == "0":
            return False
        label = page.get_attribute("#answers", "data-url").rpartition("/")[2]
        for card in page.locator(".answer").all():
            self.looks.append(("decide", card.get_attribute("data-who"), label))
            page.keyboard.type("=\n")
        page.wait_for_function("() => document.querySelector('#count-waiting').textContent === '0'")
        return True
