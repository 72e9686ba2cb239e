"""Uses the installed package, and the real tool, as a user would."""

import contextlib
import datetime
import html
import io
import os
import signal
import subprocess
import sys
import tempfile
import textwrap
import unittest
from pathlib import Path

import numpy
import pandas

import sveir

OUTBREAK = Path(__file__).with_name("outbreak.toml")


def printed(*words: str) -> str:
    """What the tool prints for a command as it would be typed."""
    return subprocess.run([sveir.tool(), *words], check=True, capture_output=True, text=True).stdout


def rows_printed(*words: str) -> list[list[str]]:
    return [line.split(",") for line in printed(*words, "--format", "csv").splitlines()[1:]]


def cases() -> pandas.DataFrame:
    """The outbreak's own daily infections with an r0 of 1.8."""
    daily = sveir.run(OUTBREAK, set={"r0": 1.8}, deterministic=True, keep="daily").daily
    infections = daily.query("outcome == 'infections' and age_group == 'all' and region == 'all'")
    return pandas.DataFrame({"day": infections["day"], "cases": infections["mean"].round()})


class ClientTests(unittest.TestCase):
    def setUp(self) -> None:
        with contextlib.ExitStack() as stack:
            self.folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="é $(x) '")))
            self.shown = stack.enter_context(contextlib.redirect_stderr(io.StringIO()))
            stack.callback(os.chdir, Path.cwd())
            os.chdir(self.folder)
            self.addCleanup(stack.pop_all().close)

    def assert_same_rows(self, frame: pandas.DataFrame, expected: list[list[str]]) -> None:
        self.assertEqual(len(frame), len(expected))
        for row, cells in zip(frame.itertuples(index=False), expected):
            self.assertEqual(list(row), [cell if isinstance(value, str) else float(cell) for value, cell in zip(row, cells)])

    def test_the_main_job_has_every_digit_that_the_tool_prints(self) -> None:
        result = sveir.run("greece", replicates=50, set={"rt": 1.2})
        other = sveir.run("greece", replicates=2, set={"rt": 1.5})
        self.assert_same_rows(result.summary, rows_printed("run", "greece", "--replicates", "50", "--set", "rt=1.2"))
        self.assertIn("delay-100 averts the most deaths", repr(result))
        self.assertEqual((result.manifest["replicates"], other.manifest["replicates"]), (50, 2))
        self.assertIn(result.notes[-1], self.shown.getvalue())

        assert result.report is not None
        self.assertIn(html.escape(result.report.read_text(encoding="utf-8")), result._repr_html_() or "")

    def test_the_package_and_the_tool_have_one_version(self) -> None:
        self.assertEqual(printed("--version").strip(), sveir.__version__)

    def test_columns_have_their_stored_types(self) -> None:
        result = sveir.run("greece", policy=["delay-0"], replicates=2, keep=["daily", "replicates"], quiet=True)
        self.assertEqual(self.shown.getvalue(), "")
        self.assertEqual(sorted(result.tables), ["daily", "replicates", "summary"])
        self.assertEqual(result.daily["date"][0], pandas.Timestamp("2021-01-01"))
        self.assertEqual([result.daily[name].dtype.kind for name in ("day", "sd")], ["i", "f"])
        self.assertEqual(set(result.summary["versus"]), {""})
        self.assertFalse(hasattr(result, "draws"))

    def test_text_stays_as_it_was_written(self) -> None:
        summary = sveir.run(OUTBREAK, deterministic=True, policy="-none").summary
        self.assertEqual(set(summary["policy"]), {"-none"})
        self.assertEqual(set(summary["region"]), {"all", "north", "NA"})

    def test_a_sweep_takes_levels_ranges_and_a_data_frame(self) -> None:
        points = pandas.DataFrame({"rt": [1.234, 0.1 + 1.1]})
        vary = {"waning": ["baseline", "worst"], "full_efficacy": numpy.array([0.8, 0.9]), "delayed_share": "0:1:2"}
        result = sveir.sweep("greece", table=points, vary=vary, outcome="deaths", deterministic=True, part_points=5, out="s")
        self.assertEqual(sorted(set(result.summary["rt"])), [0.1 + 1.1, 1.234])
        self.assertEqual(result.summary["point"].nunique(), 16)
        self.assert_same_rows(result.summary, rows_printed("sweep", "s/manifest.json"))

        Path("s/summary/part-000003.parquet").unlink()
        self.assertRaisesRegex(sveir.InputError, "1 of 4", sveir.export, "s", "summary")
        self.assertEqual(sveir.export("s", "summary", partial=True)["point"].nunique(), 15)
        again = sveir.sweep("greece", table=points, vary=vary, outcome="deaths", deterministic=True, out="s")
        self.assertIn("Resuming, with 3 of 4 parts finished.", again.notes)

    def test_a_fit_to_a_data_frame_finds_the_value_that_made_it(self) -> None:
        fit = sveir.calibrate(OUTBREAK, observed=cases(), outcome="infections", vary={"r0": "1:3"}, from_=5)
        self.assertAlmostEqual(fit.parameters["value"][0], 1.8, places=3)
        self.assertEqual(fit.rows["value"][0], fit.parameters["value"][0])
        self.assertIn("infections", sveir.check(fit.folder / "fitted.toml"))

    def test_a_posterior_gives_draws_that_a_run_takes(self) -> None:
        fit = sveir.calibrate(OUTBREAK, observed=cases(), outcome="infections", vary={"r0": "1:3"}, method="posterior", deterministic=True)
        self.assertAlmostEqual(fit.draws["r0"].mean(), 1.8, delta=0.005)
        self.assertGreater(sveir.run(OUTBREAK, draws=fit.draws, deterministic=True).summary["sd"][0], 0)

    def test_a_result_that_has_no_answer_comes_with_the_error(self) -> None:
        with self.assertRaises(sveir.SveirError) as caught:
            sveir.optimize(OUTBREAK, vary={"r0": "1:3"}, minimize="infections", constraint="infections<=1", deterministic=True, points=50)
        self.assertNotIsInstance(caught.exception, sveir.InputError)
        self.assertIn("infections", str(caught.exception))
        assert caught.exception.result is not None
        self.assertGreater(len(caught.exception.result.candidates), 0)

    def test_values_reach_the_tool_as_they_would_be_typed(self) -> None:
        people = pandas.Series([1000, 2000, 3000, 1500], index=["0-17", "18-39", "40-64", "65+"])
        settings = {
            "population": {"file": people, "scale": 1000}, "uptake": (0, 0.5, numpy.float64(0.6), 0.7),
            "susceptibility": {"0-17": 0.4, "other": 1}, "rt": {"before": 1.1, datetime.date(2021, 3, 1): 1.3},
        }
        typed = ["population=[1e6, 2e6, 3e6, 1.5e6]", "uptake=[0, 0.5, 0.6, 0.7]", "susceptibility=[0.4, 1, 1, 1]", "rt.2021-03-01=1.3"]
        expected = rows_printed("run", "greece", "--deterministic", "--set=rt=1.1", *(f"--set={setting}" for setting in typed))
        self.assert_same_rows(sveir.run("greece", set=settings, deterministic=numpy.True_, seed=None).summary, expected)

    def test_ages_that_are_numbers_weeks_and_timestamps_keep_their_meaning(self) -> None:
        contacts = pandas.DataFrame([[0, 1, 2], [3, 4, 5], [6, 7, 8]], index=[0, 5, 10], columns=[0, 5, 10])
        self.assertEqual(list(sveir.inspect("contacts", contacts.iloc[::-1], quiet=True)["contacts"]), list(range(9)))
        by_column = contacts.rename_axis(columns="participant")
        self.assertEqual(list(sveir.inspect("contacts", by_column, quiet=True)["contacts"]), [0, 3, 6, 1, 4, 7, 2, 5, 8])

        with self.assertRaisesRegex(sveir.InputError, "every draw needs a finite number"):
            sveir.run("greece", deterministic=True, draws=pandas.DataFrame({"rt": [1.2, float("nan"), 1.3]}), quiet=True)

        weeks = pandas.DataFrame({"week": pandas.period_range("2021-01-04", periods=3, freq="W"), "deaths": [5, 7, 2]})
        self.assertEqual(str(sveir.inspect("series", weeks, quiet=True)["date"][1])[:10], "2021-01-11")

        by_date = sveir.run("greece", deterministic=True, set={"rt": {pandas.Timestamp("2021-01-01"): 1.3}}, quiet=True)
        constant = sveir.run("greece", deterministic=True, set={"rt": 1.3}, quiet=True)
        self.assertEqual(list(by_date.summary["mean"]), list(constant.summary["mean"]))

    def test_a_scenario_keeps_the_data_frames_that_it_was_started_from(self) -> None:
        ages = ["0-19", "20-64", "65+"]
        people = pandas.DataFrame({"age": ages, "people": [2e6, 6e6, 2e6]})
        contacts = pandas.DataFrame([[8, 4, 1], [1.5, 9, 1], [1, 3, 2]], index=ages, columns=ages)
        self.assertEqual(list(sveir.inspect("contacts", contacts)["contacts"]), list(contacts.to_numpy().flat))

        written = sveir.init(population=people, contacts=contacts, out="land.toml")
        self.assertRaises(sveir.InputError, sveir.init, population=people, out="land.toml")
        self.assertEqual(sorted(os.listdir()), sorted(path.name for path in written))
        self.assertIn("10,000,000", sveir.check(written[0]))

    def test_bad_input_raises_the_message_of_the_tool(self) -> None:
        self.assertRaisesRegex(sveir.InputError, "Did you mean 'rt'", sveir.run, "greece", set={"rtt": 1})
        self.assertRaisesRegex(sveir.InputError, "--replicats", sveir.run, "greece", replicats=5)
        self.assertRaisesRegex(sveir.InputError, "no such folder", sveir.read, "nowhere")
        self.assertRaisesRegex(sveir.InputError, "found None", sveir.run, "greece", set={"rt": None})

    def test_a_replaced_result_is_not_read_as_the_earlier_one(self) -> None:
        first = sveir.run(OUTBREAK, out="r", deterministic=True)
        sveir.run(OUTBREAK, out="r", deterministic=True, set={"r0": 3})
        self.assertRaisesRegex(sveir.SveirError, "replaced", first.table, "summary")

    def test_the_other_commands_give_their_rows(self) -> None:
        self.assertIn("greece", list(sveir.list()["name"]))
        forecast = sveir.sweep("greece", vary={"rt": range(1, 4)}, deterministic=True, dry_run=True, check=False).rows
        self.assertEqual(forecast.set_index("name")["value"]["points"], 3)
        tornado = sveir.sensitivity(OUTBREAK, vary={"r0": "1:3"}, outcome="infections", method="tornado", deterministic=True)
        self.assertEqual(set(tornado.rows["parameter"]), {"r0"})
        self.assertIn("sensitivity", sveir.report(tornado.folder).tables)
        self.assertEqual(sveir.allocate("greece", doses=4e6, cuts=1, deterministic=True).choices["ages"][0], "65+")

    @unittest.skipUnless(os.name == "posix", "needs signals and groups of processes")
    def test_progress_shows_and_an_interrupt_stops_the_tool(self) -> None:
        # A job in the background of a shell inherits an order to ignore interrupts.
        script = textwrap.dedent("""
            import signal, sveir
            signal.signal(signal.SIGINT, signal.default_int_handler)
            sveir.run("greece", replicates=1e6, threads=1, backend="scalar")
        """)
        with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE, text=True, start_new_session=True) as python:
            assert python.stderr is not None
            self.assertTrue(any("Simulating [" in line for line in python.stderr))
            python.send_signal(signal.SIGINT)
            self.assertIn("KeyboardInterrupt", python.stderr.read())
        self.assertRaises(ProcessLookupError, os.killpg, python.pid, 0)
