import pytest


@pytest.fixture
def log(tmp_path):
    path = tmp_path / "měření.csv"
    path.write_bytes("Čas (s);Ut (mV);Tep (°F)\n0,0;0,000;68\n0,5;4,096;212\n".encode("cp1250"))
    return path


def test_it_prints_si_and_celsius(run, log):
    assert run("log", log).stdout == "time,Ut (V),Tep (°C)\n0,0,20\n0.5,0.004096,100\n"


def test_a_thermocouple_needs_its_cold_junction(run, log):
    words = "log", log, "--channel", "Ut", "--sensor", "K"
    refused = run(*words)
    assert (refused.exit_code, "--cold-junction" in refused.stderr) == (2, True)
    last = run(*words, "--cold-junction", 0).stdout.split(",")[-1]
    assert float(last) == pytest.approx(100, abs=0.02)  # NIST: 4.096 mV
