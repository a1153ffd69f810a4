"""What a user at a prompt or in a notebook meets: errors, progress, interrupts, displays and the lives of folders."""

import gc
import html
import importlib.metadata
import io
import os
import re
import shutil
import signal
import subprocess
import sys

import pandas as pd
import pytest

import pointmass


def test_an_error_in_the_model_has_its_line_and_column(tmp_path):
    text = "model {\n  y ~ dnrom(0, 1)\n}"
    (tmp_path / "a é.bug").write_text(text)
    for model, file in [(text, "model.bug"), (tmp_path / "a é.bug", str(tmp_path / "a é.bug"))]:
        with pytest.raises(pointmass.InputError, match=f"^{re.escape(file)}:2:7: .*dnorm") as caught:
            pointmass.fit(model, {"y": 1})
        assert (caught.value.file, caught.value.line, caught.value.column) == (file, 2, 7)


def test_an_error_in_a_frame_has_its_row(walk):
    with pytest.raises(pointmass.InputError, match="column 'y' holds '<5'") as caught:
        pointmass.fit(walk, pd.DataFrame({"y": [1, 2, "<5"]}))
    assert (caught.value.file, caught.value.line, caught.value.column) == ("data", 3, None)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"draws": 2.5}, "^`draws` takes a whole number, not '2.5'.$"),
        ({"seed": True}, "`seed` takes a whole number, not 'True'"),
        ({"flags": "--sampler pg"}, "list of words"),
        ({"out": ""}, "cannot be empty"),
        ({"init": [{"x": [0, 0]}, {}], "chains": 2}, "Each chain"),
    ],
)
def test_a_wrong_argument_is_named(walk, options, message):
    with pytest.raises(pointmass.InputError, match=message):
        pointmass.fit(walk, {"y": [1, 2]}, **options)


def test_a_doubtful_fit_warns_once_and_can_be_extended(walk):
    with pytest.warns(pointmass.VerdictWarning, match=r"pointmass.resume\(fit, draws=") as caught:
        short = pointmass.fit(walk, {"y": [1, 2, 3]}, draws=30, seed=1)
    assert (len(caught), short.verdict.trust != "good") == (1, True)
    first = short.to_arviz().posterior["x"]
    longer = pointmass.resume(short, 1000)
    assert longer.verdict.trust == "good"
    assert longer.to_arviz().posterior["x"][:, :30].equals(first)
    with pytest.raises(pointmass.InputError, match="extended or overwritten"):
        short.forecast(1)

    folder = longer.folder
    del short
    gc.collect()
    assert folder.exists()
    del longer
    gc.collect()
    assert not folder.exists()


def test_a_named_folder_stays_and_is_replaced_only_on_request(quick, walk, tmp_path):
    first = quick(walk, {"y": [1, 2, 3]}, out=tmp_path)
    with pytest.raises(pointmass.InputError, match="`overwrite`"):
        pointmass.fit(walk, {"y": [1, 2, 4]}, out=tmp_path)
    quick(walk, {"y": [1, 2, 4]}, out=tmp_path, overwrite=True)
    gc.collect()
    assert (tmp_path / "summary.csv").exists()
    with pytest.raises(pointmass.InputError, match="extended or overwritten"):
        first.to_arviz()


@pytest.mark.filterwarnings("ignore::pointmass.VerdictWarning")
def test_an_interrupt_stops_the_engine_and_keeps_the_run(walk, monkeypatch):
    class Screen(io.StringIO):
        def write(self, text):
            if "Sampling" in text:
                signal.raise_signal(signal.SIGINT)
            return super().write(text)

    monkeypatch.setattr(sys, "stderr", screen := Screen())
    with pytest.raises(KeyboardInterrupt) as caught:
        pointmass.fit(walk, {"y": [1, 2, 3]}, chains=1, draws=10**6, thin=1000, seed=1, progress=True)
    [folder] = re.findall(r"pointmass.resume\('(.*)'\)", caught.value.__notes__[0])
    assert re.match(r"\r\[ +\] +0% (Compiling|Starting).*\r +\r$", screen.getvalue())
    del caught
    gc.collect()

    # An engine that was still sampling would hold the chain's lock.
    with open(f"{folder}/chain-1.csv") as chain:
        kept = sum(not line.startswith("#") for line in chain) - 1
    assert pointmass.resume(folder, kept + 5).to_arviz().posterior.sizes["draw"] == kept + 5
    shutil.rmtree(folder)


def test_a_fit_and_its_report_show_themselves(nile, tmp_path):
    lines = repr(nile).splitlines()
    assert lines[0] == "PointMass fit: 4 x 1,000 draws, seed 1"
    assert [line.split()[0] for line in lines[2:6]] == ["sd_level", "sd_obs", "Also", "Verdict:"]

    report = nile.report()
    assert "<svg" in report.html
    assert html.unescape(report._repr_html_().split('srcdoc="')[1].removesuffix('"></iframe>')) == report.html
    report.save(tmp_path / "page.html")
    assert (tmp_path / "page.html").read_text(encoding="utf-8") == report.html


@pytest.mark.skipif(os.name == "nt", reason="The stand-ins are shell scripts.")
@pytest.mark.parametrize(
    ("script", "message"),
    [
        (None, "neither the pointmass command nor its folder"),
        ("no program", "Cannot start"),
        ("#!/bin/sh\necho 'Error: There is no option --protocol.' >&2; exit 2", "older than this package"),
        ("#!/bin/sh\necho 'Stack overflow.' >&2; exit 134", "status 134. Stack overflow."),
    ],
)
def test_an_engine_that_does_not_work_is_explained(walk, tmp_path, monkeypatch, script, message):
    if script is not None:
        (tmp_path / "pointmass").write_text(script)
        (tmp_path / "pointmass").chmod(0o755)
    monkeypatch.setenv("POINTMASS", str(tmp_path))
    with pytest.raises(pointmass.EngineError, match=message):
        pointmass.fit(walk, {"y": [1, 2]})


def test_the_package_has_the_version_of_its_engine():
    engine = subprocess.run([sys.executable, "-m", "pointmass", "--version"], capture_output=True, text=True, check=True)
    assert engine.stdout.split("+")[0].strip() == pointmass.__version__ == importlib.metadata.version("pointmass")
