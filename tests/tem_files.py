"""One made-up TEM sounding, as each instrument would write it."""

import numpy as np

import emcore

EARTH = emcore.LayeredEarth([60, 15, 120], [15, 30])
TIME = np.geomspace(12e-6, 1.2e-3, 21).round(8)  # from the start of the ramp
RAMP = 3.2e-6
WAVEFORM = [-RAMP, 0], [1, 0]


def decay(receiver=(0, 0), waveform=WAVEFORM, after=TIME - RAMP, **others):
    """In V/(A·m²), for a 40 m loop."""
    return emcore.TEMSurvey(after, (40, 40), receiver, waveform, **others).predict(EARTH)


def read(text, **settings):
    return emcore.parse_sites(text.encode(), "made up.txt", **settings)


def temfast(dbdt, name="A1", turns=1, receiver=40, place=(0, 0, 0), share=0.01, time=TIME):
    volts = dbdt * receiver**2 * turns**2
    with np.errstate(divide="ignore"):
        rho = (1600 * (4e-7 * np.pi) ** 2.5 / (20 * np.pi**1.5 * abs(dbdt) * time**2.5)) ** (2 / 3)
    rows = [
        f"{i + 1:2d}\t{1e6 * t:6.2f}\t{v:.3e}\t{share * abs(v):.3e}\t{min(r, 99999.99):9.2f}"
        for i, (t, v, r) in enumerate(zip(time, volts, rho, strict=True))
    ]
    header = [
        "TEM-FAST 48 HPC/S2  Date:\tMon Jan 05 10:00:00 2026",
        "Place:\tMEADOW",
        f"#Set\t {name}",
        "Time-Range\t 5\tStacks\t  4\t deff= 3 us \t I=1.0 A\t FILTR=50 Hz\t AMPLIFER=OFF",
        f"T-LOOP (m)\t 40.000\t R-LOOP (m)\t {receiver:.3f}\tTURN=\t    {turns}",
        "Comments:\t TURN= 7 is only a remark",
        "Location:x=\t {:+.3f}\t y=\t {:+.3f}\t z=\t {:+.2f}".format(*place),
        "Channel\tTime\tE/I[V/A]\tErr[V/A]\tRes[Ohm-m]",
    ]
    return "\r\n".join([*header, *rows, ""])


def keys(**values):
    return "".join(f"/{key}: {value}\n" for key, value in values.items() if value is not None)


def sweep(values, time=TIME, columns=None, **own):
    columns = {"TIME": time, "VOLTAGE": values} | (columns or {})
    own = {"SWEEP_NUMBER": 1, "CURRENT": 2, "RAMP_TIME": RAMP, "POINTS": len(time)} | own
    rows = (", ".join(f"{x:.6E}" for x in row) for row in zip(*columns.values(), strict=True))
    return f"{keys(**own)}/END\n{', '.join(columns)}\n" + "\n".join(rows) + "\n/END\n\n"


def sounding(*sweeps, **own):
    usual = {
        "ARRAY": "FIXED LOOP TEM",
        "LOOP_SIZE": "40, 40",
        "COIL_LOCATION": "0, 0",
        "SOUNDING_NAME": "A1",
        "VOLTAGE_UNITS": "V/AM2",
    }
    return keys(**usual | own) + "\n" + "".join(sweeps)


def usf(*soundings, head=""):
    return f"//USF: Universal Sounding Format\n{head}//END\n\n" + "".join(soundings)


def temavg(dbdt, stations=(100,), unit=1e-6, array="In Loop (Central Loop)", skip=()):
    after = TIME - RAMP
    rho = (1600 * (4e-7 * np.pi) ** 2.5 / (20 * np.pi**1.5 * abs(dbdt) * after**2.5)) ** (2 / 3)
    header = [
        '\\ TEMAVG 7.77: "A.FLD"',
        f"$ TEM: Array={array}",
        "$ TEM: TXramp= 3.2 us",
        "$ TEM: TXdx=  40.0 m",
        "$ TEM: TXdy=  40.0 m",
        "$ TEM: TXarea=1600 m^2",
        "$ TEM: RXarea= 250 m^2",
        "skp Tx Station Freq Cmp Amps Win Time Magnitude RampAppRes Depth %Mag",
        "\\-++---++---+",
    ]
    rows = [
        f" {2 - (i in skip)} 1. {station}. 32 Hz 3.00 {i + 1} {f'{1e3 * t:.6f}'.lstrip('0')} "
        f"{250 * v / unit:.4e} {r:.4e} 1.0e+1 0.0"
        for station in stations
        for i, (t, v, r) in enumerate(zip(after, dbdt, rho, strict=True))
    ]
    return "\n".join([*header, *rows, ""])


def aarhusinv(dbdt, loop="40 40", source=7, receiver="0 0 0", time=TIME, off=(), station=4):
    header = [
        f"DataTypeString=DTTEM;XUTM=500100.5;YUTM=6200300;Elevation=41.5;StationNumber={station};"
        "TemSegCount=2",
        f"{source} 3 !source and component",
        f"0 0 0 {receiver}",
        loop,
        "3 3 3",
        "3 1",
        f"3 -1e-2 -9e-3 0 1   -9e-3 0 1 1   0 {RAMP} 1 0",
        "1 1 1.0",
        "1 01 4.5e5",
        "0",
        "5e-6",
        "1 2 3e5",
        "0",
    ]
    rows = [
        f"%{t:.5e} 999 0.05 1 1" if i in off else f" {t:.5e} {v:.6e} 0.04 1 1"
        for i, (t, v) in enumerate(zip(time, dbdt, strict=True))
    ]
    return "\n".join([*header, *rows, ""])
