import re

from conftest import ROOT


def test_the_examples_run_in_their_order(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pages = (ROOT / "docs/python.md").read_text() + (ROOT / "README.md").read_text()
    examples, names = re.findall(r"```python\n(.*?)```", pages, re.DOTALL), {}
    assert len(examples) >= 5
    for example in examples:
        exec(example, names)
