"""As much of Moodle's SCORM player as a round trip needs: its API, and its interactions report."""

import csv
import html
import json
import re
import zipfile
from xml.etree import ElementTree

ORIGIN = "http://localhost"  # every request is answered by the test, and none is sent

# As in Moodle 4.5: the player is given the values once, as it loads. A commit sends only what has
# changed in this tab since the last one was tried, and answers "true" when the request cannot even
# leave. The limits are those of a strict site.
PLAYER = """<!DOCTYPE html><script>
const [values, tried] = [%(kept)s, %(kept)s];
// Interactions have no default to compare with, so a tab's first commit sends them all again.
for (const name in tried) if (name.includes("interactions")) delete tried[name];
const RULES = [
  [/^cmi.core.score.(raw|min|max)$/, (v) => /^\\d{1,3}(\\.\\d*)?$/.test(v) && v <= 100],
  [/^cmi.core.lesson_status$/, (v) => /^(passed|completed|failed|incomplete|browsed)$/.test(v)],
  [/^cmi.core.exit$/, (v) => /^(time-out|suspend|logout|)$/.test(v)],
  [/^cmi.core.lesson_location$/, (v) => v.length <= 255],
  [/^cmi.suspend_data$/, (v) => v.length <= 4096],
  [/^cmi.interactions.\\d+.id$/, (v) => /^[!-~]{1,255}$/.test(v)],
  [/^cmi.interactions.\\d+.type$/, (v) => v === "fill-in"],
  [/^cmi.interactions.\\d+.student_response$/, (v) => v.length <= 255],
  [/^cmi.interactions.\\d+.result$/, (v) => /^(correct|wrong|unanticipated|neutral)$/.test(v)],
];
let [isStarted, interactions] = [false, 0];
window.API = {
  LMSInitialize: (empty) => String((isStarted = empty === "")),
  LMSGetValue: (name) => name === "cmi.core.lesson_mode" ? "%(mode)s"
    : (isStarted && !name.includes("interactions") && values[name]) || "",
  LMSSetValue(name, value) {
    const number = Number(name.match(/interactions.(\\d+)/)?.[1] ?? -1);
    const rule = RULES.find(([pattern]) => pattern.test(name));
    if (!isStarted || number > interactions || !rule?.[1](String(value))) return "false";
    [values[name], interactions] = [String(value), Math.max(interactions, number + 1)];
    return "true";
  },
  LMSCommit() {
    const changes = Object.entries(values).filter(([name, value]) => tried[name] !== value);
    Object.assign(tried, values);
    const request = new XMLHttpRequest();
    try {
      request.open("POST", "save", false);
      request.send(JSON.stringify(Object.fromEntries(changes)));
    } catch {
      return "true";
    }
    return request.responseText;
  },
  LMSFinish: () => API.LMSCommit(""),
};
</script><iframe src="package/%(page)s" style="width:366px;height:700px"></iframe>"""


class Course:
    def __init__(self, browser, package):
        self.browser, self.students, self.faults = browser, {}, []
        self.unreachable, self.logged_out = set(), set()  # of browsers
        with zipfile.ZipFile(package) as archive:
            manifest = ElementTree.fromstring(archive.read("imsmanifest.xml"))
            assert manifest.findtext("{*}metadata/{*}schemaversion") == "1.2"
            resource = manifest.find("{*}resources/{*}resource")
            assert manifest.find(".//{*}item").get("identifierref") == resource.get("identifier")
            assert resource.get("{http://www.adlnet.org/xsd/adlcp_rootv1p2}scormtype") == "sco"
            self.start = resource.get("href")
            self.html = archive.read(self.start).decode()

    def visit(self, user, name, context=None, mode="normal"):
        """The package's frame, by default in a browser that has never been used."""
        who = {"cmi.core.student_id": user, "cmi.core.student_name": name}
        self.students.setdefault(user, who)
        context = context or self.browser.new_context()

        def serve(route):
            if route.request.url.endswith("/save"):
                return self._save(route, user, context)
            kept = json.dumps(self.students[user]).replace("<", r"\u003c")
            player = PLAYER % {"kept": kept, "page": self.start, "mode": mode}
            body = self.html if "package/" in route.request.url else player
            return route.fulfill(body=body, content_type="text/html; charset=utf-8")

        self.user, self.page = user, context.new_page()
        self.page.on("pageerror", lambda error: self.faults.append(error.stack))
        self.page.route("**/*", serve)
        self.page.goto(f"{ORIGIN}/player")
        frame = self.page.frames[1]
        frame.wait_for_selector(".question")
        return frame

    def _save(self, route, user, context):
        if context in self.unreachable:
            return route.abort()
        if context not in self.logged_out:
            self.students[user].update(json.loads(route.request.post_data))
        return route.fulfill(body=json.dumps(context not in self.logged_out))

    def set_offline(self, context, is_offline):
        (self.unreachable.add if is_offline else self.unreachable.discard)(context)
        context.set_offline(is_offline)

    def saved(self):
        """What the LMS has, once the page has had the time to send it."""
        self.page.wait_for_timeout(600)
        assert self.faults == []
        return self.students[self.user]

    def leave(self):
        """The browser is killed, with no chance to say goodbye. Returns what the LMS has."""
        saved = self.saved()
        self.unreachable.add(self.page.context)
        self.page.context.close()
        return saved

    def report(self, path, with_ids=False):
        ids = (name for values in self.students.values() for name in values)
        count = len({name for name in ids if re.fullmatch(r"cmi.interactions.\d+.id", name)})
        columns = {"Question": "id", "Réponse": "student_response", "Résultat": "result"}
        columns = columns if with_ids else {"Réponse": "student_response"}
        titles = [f"{title} {n}" for n in range(count) for title in columns]
        header = ["Nom", "Adresse de courriel", "Tentative", "Démarré le", "Dernier accès le"]
        rows = [[*header, "Résultat", "Devoir", *titles]]
        rows.append(["Paule Enseignante", "prof@example.org", *"----", "Aucune tentative"])
        rows[-1] += [""] * len(titles)
        for user, values in self.students.items():
            date, score = "samedi 19 décembre 2026, 22:47", values.get("cmi.core.score.raw", "0")
            row = [values["cmi.core.student_name"], f"{user}@example.org", 1, date, date]
            names = (f"cmi.interactions.{n}.{f}" for n in range(count) for f in columns.values())
            rows.append([*row, score, score, *(html.escape(values.get(n, "")) for n in names)])
        with path.open("w", encoding="utf-8", newline="") as stream:
            csv.writer(stream, delimiter="\t", lineterminator="\n").writerows(rows)
        return path
