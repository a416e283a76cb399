"""Small simulated files of each camera format, built from the formats' layouts and formulas.

Nothing here calls the product, so what it writes is an independent check on the readers.
"""

import io
import struct
import zipfile
from datetime import UTC, datetime
from fractions import Fraction

import av
import cv2
import numpy as np
from PIL import Image

NOON = datetime(2024, 3, 5, 12, tzinfo=UTC).timestamp()
R1, B, F, OFFSET, R2 = 21106.77, 1501.0, 1.0, -7340, 0.012545258
FLUKE_CURVE = (0.3, 52.0, 3000.0)  # a, b, c


def scene(level=20.0, shape=(12, 16)):
    """°C: a warm spot on a slope, with no symmetry that could hide a flip."""
    y, x = np.indices(shape)
    return level + 2 * x / shape[1] + y / shape[0] + 9 * np.exp(-((x - 5) ** 2 + (y - 4) ** 2) / 8)


def encoded(pixels, suffix=".png"):
    return cv2.imencode(suffix, pixels)[1].tobytes()


def grey(celsius):
    """A picture in the grey palette, on a scale from 0 to 51 °C."""
    return np.dstack(3 * [np.round(5 * celsius).astype(np.uint8)])


def picture(path, celsius=None, taken=None, fraction=None):
    exif = Image.Exif()
    if taken:
        exif.get_ifd(0x8769).update({0x9003: taken} | ({0x9291: fraction} if fraction else {}))
    Image.fromarray(grey(scene() if celsius is None else celsius)).save(path, exif=exif, quality=98)
    return path


def flir_counts(celsius, emissivity=1.0, reflected=20.0):
    def signal(t):
        return R1 / (R2 * (np.exp(B / (t + 273.15)) - F)) - OFFSET

    counts = emissivity * signal(celsius) + (1 - emissivity) * signal(reflected)
    return np.round(counts).astype(np.uint16)


def fff(counts, time=NOON, coding="plain", order="<", record_order="<", **changes):
    """One block. `changes` are to the settings record, whose temperatures are in kelvin."""
    stored = {"emissivity": 1.0, "reflected": 293.15, "transmission": 1.0, "r1": R1} | changes
    settings = bytearray(0x470)
    conditions = stored["emissivity"], 0, stored["reflected"], 293.15, 293.15
    for offset, layout, values in (
        (0, "H", [2]),
        (0x20, "6f4xf", [*conditions, stored["transmission"], 0.5]),
        (0x58, "3f", [stored["r1"], B, F]),
        (0x70, "5f", [0.006569, 0.01262, -0.002276, -0.00667, 1.9]),
        (0x90, "2f16x2f", [393.15, 253.15, 423.15, 213.15]),
        (0xD4, "32s", [stored.get("model", b"Simulated")]),
        (0x308, "if", [OFFSET, R2]),
        (0x384, "IIh", [int(time), round(time % 1 * 1000), -120]),
        (0x464, "H", [30]),
    ):
        struct.pack_into(record_order + layout, settings, offset, *values)
    pixels = counts.astype(record_order + "u2").tobytes()
    if coding == "png":
        pixels = encoded(np.frombuffer(pixels, ">u2").astype(np.uint16).reshape(counts.shape))
    elif coding == "jpeg-ls":
        encoder = av.CodecContext.create("jpegls", "w")
        (encoder.height, encoder.width), encoder.pix_fmt = counts.shape, "gray16le"
        frame = av.VideoFrame.from_ndarray(counts.astype("<u2"), format="gray16le")
        pixels = bytes([*encoder.encode(frame), *encoder.encode()][0]) + bytes(4)
    raw = struct.pack(record_order + "3H26x", 2, *counts.shape[::-1]) + pixels
    subtype = {"plain": 2, "png": 3, "jpeg-ls": 4}[coding]
    directory = struct.pack(order + "HH8xII12x", 0x20, 1, 128, len(settings))
    kind = stored.get("kind", 1)
    directory += struct.pack(order + "HH8xII12x", kind, subtype, 128 + len(settings), len(raw))
    return struct.pack(order + "4s16x3I32x", b"FFF\0", 100, 64, 2) + directory + settings + raw


def with_segments(jpeg, *segments):
    packed = (bytes([255, mark]) + (len(data) + 2).to_bytes(2) + data for mark, data in segments)
    return jpeg[:2] + b"".join(packed) + jpeg[2:]


def flir_jpeg(block):
    parts = [block[start : start + 700] for start in range(0, len(block), 700)]
    last = len(parts) - 1
    segments = [(0xE1, b"FLIR\0\1" + bytes([n, last]) + part) for n, part in enumerate(parts)]
    return with_segments(encoded(grey(scene(shape=(24, 32))), ".jpg"), *segments)


def felics(plane):
    """Encodes an 8-bit picture as the Ti55 does."""
    columns, pixels = plane.shape[1], plane.ravel().tolist()
    bits, costs = [f"{pixels[0]:08b}{pixels[1]:08b}"], np.zeros((256, 8), int)

    def binary(value, length):
        return f"{value:0{length}b}" if length else ""

    for i in range(2, len(pixels)):
        others = (i - 1, i - columns) if i % columns else (i - columns, i - columns + 1)
        low, high = sorted(pixels[j] for j in ((i - 1, i - 2) if i < columns else others))
        pixel, n = pixels[i], high - low + 1
        if low <= pixel <= high:
            m = (n - 1).bit_length()
            s = 2**m - n
            v = (pixel - low - (n - s) // 2) % n
            bits.append("0" + (binary(v, m - 1) if v < s else binary(v + s, m)))
        else:
            v = pixel - high - 1 if pixel > high else low - 1 - pixel
            k = int(np.argmin(costs[high - low]))
            bits.append(f"1{int(pixel > high)}" + "0" * (v >> k) + "1" + binary(v % 2**k, k))
            costs[high - low] += (v >> np.arange(8)) + 1 + np.arange(8)
    return np.packbits([int(bit) for bit in "".join(bits)]).tobytes()


def fluke_energy(celsius, emissivity=0.9, background=22.0):
    own, stray = np.polyval(FLUKE_CURVE, celsius), np.polyval(FLUKE_CURVE, background)
    return emissivity * own + (1 - emissivity) * stray


def fluke_container(records):
    records = {0x40: struct.pack(">2f", 22, 0.9), 0xFFFF: bytes(5)} | records
    table = b"".join(struct.pack(">HI", tag, len(data)) for tag, data in records.items())
    return struct.pack(">2H4xH", 1, 1, len(records)) + table + b"".join(records.values())


def ti55(celsius, inner=25.0, compressed=True):
    gain = 0.5 + 0.01 * inner
    glow = (1.2 - 0.001 * inner) * np.polyval([0.00306608, 0.626264, 38.04374, 1077.317], inner)
    counts = np.round((fluke_energy(celsius) - glow) / gain + 16384).astype(int)
    record = struct.pack(">4H4x", 1 + compressed, *celsius.shape, 16)
    if compressed:
        high, low = felics(counts >> 8), felics(counts & 255)
        record += struct.pack(">2I", len(high), len(low)) + high + low + bytes(4)
    else:
        record += counts.astype(">u2").tobytes()
    curve = [0.5, 1.2, 0.01, -0.001, *8 * [0], inner, -30, 110, 1, -20, 100, *FLUKE_CURVE]
    red = struct.pack(">12x2H4x", 2, 3) + 6 * b"\xf8\0"
    names = "Fluke\0Ti55FT\0" + "20mm\0"
    about = struct.pack(">2xI12x", int(NOON)) + names.encode("utf-16-le")
    calibration = struct.pack(">2I21f", 3, 21, *curve)
    return fluke_container({0x13: red, 0x10: record, 0x41: calibration, 0x01: about})


def ti25(celsius):
    counts = np.round(fluke_energy(celsius)).astype(">u2")
    return fluke_container(
        {
            0x17: struct.pack(">4H4x", 1, *celsius.shape, 16) + counts.tobytes(),
            0x44: struct.pack(">32x2fH2h3f", -30, 370, 1, -704, 3200, *FLUKE_CURVE),
            0x42: struct.pack(">58xHBBI", 2024, 3, 5, 12 * 3600_000),
        }
    )


def message(*fields):
    """A protocol-buffer message of (number, value); whole numbers are zigzag-coded."""

    def varint(n):
        return bytes([n]) if n < 128 else bytes([n & 127 | 128]) + varint(n >> 7)

    def field(number, value):
        if isinstance(value, int):
            return varint(8 * number) + varint(2 * value)
        if isinstance(value, float):
            return varint(8 * number + 5) + struct.pack("<f", value)
        return varint(8 * number + 2) + varint(len(value)) + value

    return b"".join(field(*each) for each in fields)


def zipped(members, compression=zipfile.ZIP_STORED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", compression) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, compression)
    return data.getvalue()


def fluke_members(celsius):
    (rows, columns), (a, b, c) = celsius.shape, FLUKE_CURVE
    clock = message((1, 12 * 3600_000), (2, 5), (3, 3), (4, 2024))
    image = message((3, clock), (4, columns), (5, rows + 1), (10, 0.9), (11, 22.0), (12, 1.0))
    unused = message((1, 10.0), (2, 20.0), (3, 1e-9), (4, 1e-9), (5, 1e-9))
    segment = message((1, -30.0), (2, 200.0), (3, c), (4, b), (5, a))
    measuring_range = message((5, -20.0), (6, 80.0), (9, segment), (9, unused))
    counts = np.round(fluke_energy(celsius)).astype("<u2")
    return {
        "CalibrationData.gpbenc": message((3, measuring_range)),
        "Images/Main/IRImageInfo.gpbenc": image,
        "Images/Main/IR.data": bytes(2 * columns) + counts.tobytes(),
        "ImageProperties.json": '{"IRPROP_THERMAL_IMAGE_EMISSIVITY": ".5"}'.encode("utf-16"),
    }


def bmt(celsius):
    counts = np.round((celsius + 101) * 65535 / 1102).astype("<u2")
    items = {
        ("Environment", "EmissivityValue"): struct.pack("<f", 0.9),
        ("Environment", "ReflectedTemperature"): struct.pack("<f", 293.15),
        ("FileInfo", "DateTime"): struct.pack("<Q", int(NOON)),
        ("Images", "Ir"): struct.pack("<6i", 2, *celsius.shape, 2, 1, 2) + counts.tobytes(),
    }
    groups = "".join(
        f'<group name="{group}"><item name="{name}" size="{len(data)}" /></group>'
        for (group, name), data in items.items()
    )
    xml, data = f'\n<group name="BmtMetaData">{groups}</group>', b"".join(items.values())
    sizes = f'<xml size="{len(xml)}" /><data size="{len(data)}" endianness="little" />'
    preview = encoded(grey(celsius), ".jpg")
    return preview + f'<ToFo version="1.0.1">{sizes}</ToFo>{xml}\n'.encode() + data


def irg(celsius, mark=b"\xca\xac", per_kelvin=16):
    header = struct.pack("<2sHI2H116x", mark, 128, celsius.size, *celsius.shape)
    counts = np.round((celsius + 273.15) * per_kelvin).astype("<u2")
    return header + bytes(celsius.size) + counts.tobytes() + encoded(grey(celsius), ".jpg")


def uni_t(celsius, fahrenheit=False):
    indices = np.round(254 * (celsius - celsius.min()) / np.ptp(celsius)).astype(np.uint8)
    coldest, hottest = (
        np.unravel_index(i, celsius.shape) for i in (celsius.argmin(), celsius.argmax())
    )
    centre = celsius.shape[0] // 2, celsius.shape[1] // 2
    shown = 1.8 * celsius + 32 if fahrenheit else celsius
    tenths = [round(10 * shown[spot]) for spot in (hottest, coldest, centre)]
    spots = (*coldest[::-1], *hottest[::-1], *centre[::-1])
    trailer = struct.pack("<B2h2xh5x6H", fahrenheit, *tenths, *spots)
    return encoded(grey(celsius), ".bmp") + indices.tobytes() + bytes(512) + trailer


def irb(*frames, emissivity=1.0, compression=0):
    """Frames a quarter of a second apart, through a table that is not linear."""
    table = 200 + 0.5 * np.arange(256) + 0.002 * np.arange(256) ** 2
    start, blocks, images = 64 + 32 * len(frames), b"", b""
    for number, celsius in enumerate(frames):
        head = bytearray(1728)
        struct.pack_into("<4H16xf", head, 0, 2, compression, *celsius.shape[::-1], emissivity)
        struct.pack_into("<256f", head, 60, *table)
        struct.pack_into("<2f", head, 1176, 233, 393)
        struct.pack_into("<d", head, 1624, 45356.5 + number / 4 / 86400)  # noon on 5 March 2024
        counts = np.round(256 * np.interp(celsius + 273.15, table, np.arange(256))).astype("<u2")
        image = head + counts.tobytes()
        blocks += struct.pack("<5i12x", 1, 101, number, start + len(images), len(image))
        images += image
    return struct.pack("<5s20x2i31x", b"\xffIRB", 64, len(frames)) + blocks + images


def in_segments(marker, data):
    return [(marker, data[at : at + 65532]) for at in range(0, len(data), 65532)]


def dji(celsius, emissivity=0.9, passed=0.8, kind=b"iirp", humidity=0.5):
    """Seen from 5 m, with everything else at 20 °C. The air passes `passed` at that distance."""
    share = emissivity * passed
    apparent = (share * (celsius + 273.15) ** 4 + (1 - share) * 293.15**4) ** 0.25
    row = np.round(16384 * np.interp(np.arange(64), [0, 39, 63], [1, passed, passed / 2]))
    table = np.concatenate([np.zeros(128), np.tile(row, 10)]).astype("<u2").tobytes()
    settings = b"\xff\xd2\xd1\xff" + kind + struct.pack("<24x5f", 20, 5, emissivity, humidity, 20)
    exif = Image.Exif()
    exif[0x010F] = "DJI"
    counts = in_segments(0xE3, np.round(64 * apparent).astype("<u2").tobytes())
    segments = (0xE1, exif.tobytes()), *counts, (0xE4, settings), (0xE5, table)
    return with_segments(encoded(grey(scene()), ".jpg"), *segments)


def p2_pro(celsius):
    """`celsius` is as the JPEG shows it; the camera stores it turned a quarter back."""
    stored = np.round(64 * (np.rot90(celsius) + 273.15)).astype("<u2")
    rows, columns = stored.shape
    blocks = [(b"first", 0, 0), (stored.tobytes(), columns, 2 * rows), (b"last", 0, 0)]
    sizes = b"".join(struct.pack("<Q4H", len(data), 0, w, h, 8) for data, w, h in blocks)
    description = (0xE2, struct.pack("<4x28s", b"IJPEG") + sizes)
    payload = in_segments(0xE3, b"".join(block[0] for block in blocks))
    return with_segments(encoded(grey(celsius), ".jpg"), description, *payload)


def hti(celsius):
    size = struct.pack("<2H", *celsius.shape[::-1])
    pixels = size + np.round(10 * celsius).astype("<i2").tobytes() + size + bytes(celsius.size)
    notes = struct.pack("<I20s20s20s48x", 112, b"HT-04D", b"2.5.1", b"2024/03/05-12:00:00")
    return 2 * encoded(grey(np.abs(celsius)), ".jpg") + pixels + notes


def video(path, ticks, codec="libx264", container=None, options=None, movflags=None):
    """At 10 ticks a second. Frame i is uniformly grey: 5 + i °C on the scale of `grey`."""
    flags = {"movflags": movflags} if movflags else {}
    with av.open(str(path), "w", container, flags) as file:
        stream = file.add_stream(codec, 10, {"g": "8", "qmax": "2"} | (options or {}))
        stream.height, stream.width = 48, 64
        stream.pix_fmt = {"mjpeg": "yuvj420p"}.get(codec, "yuv420p")
        for index, tick in enumerate(ticks):
            frame = av.VideoFrame.from_ndarray(grey(np.full((48, 64), 5.0 + index)), "rgb24")
            frame.pts, frame.time_base = tick, Fraction(1, 10)
            file.mux(stream.encode(frame))
        file.mux(stream.encode())
    return path


def saved(path, data):
    path.write_bytes(data)
    return path


def every_format(folder):
    """One small valid file of each kind, as bytes by name."""
    import h5py
    import tifffile
    from scipy.io import savemat

    celsius, counts = scene(), flir_counts(scene())
    stack = np.stack([celsius, celsius + 1]).astype(np.float32)
    np.save(folder / "a.npy", stack)
    tifffile.imwrite(folder / "a.tif", stack, photometric="minisblack")
    np.savetxt(folder / "a.csv", celsius, "%.2f", ";", header="Unit: °C", encoding="utf-8")
    cv2.imwritemulti(str(folder / "lzw.tif"), [counts, counts])
    savemat(folder / "a.mat", {"run": {"T": stack.T, "note": "text"}})
    savemat(folder / "packed.mat", {"T": stack.T}, do_compression=True)
    with h5py.File(folder / "a.h5", "w") as file:
        file.create_dataset("T", data=stack, compression="gzip")
    picture(folder / "a.webp", taken="2024:03:05 12:00:00")
    pictures = [Image.fromarray(grey(frame)) for frame in stack]
    pictures[0].save(folder / "a.gif", save_all=True, append_images=pictures[1:], duration=100)
    picture(folder / "a.jpg", taken="2024:03:05 12:00:00")
    picture(folder / "a.png", taken="2024:03:05 12:00:00")
    video(folder / "a.mp4", range(3), movflags="faststart")
    video(folder / "a.avi", range(3), "mjpeg")
    return {path.name: path.read_bytes() for path in sorted(folder.iterdir())} | {
        "a.bmp": encoded(grey(celsius), ".bmp"),
        "flir.jpg": flir_jpeg(fff(counts, coding="png", order=">")),
        "a.seq": fff(counts) + fff(counts, NOON + 1),
        "a.csq": fff(counts, coding="jpeg-ls") + fff(counts, NOON + 1, "jpeg-ls"),
        "ti55.is2": ti55(celsius),
        "ti25.is2": ti25(celsius),
        "zip.is2": zipped(fluke_members(celsius)),
        "a.bmt": bmt(celsius),
        "a.irb": irb(celsius, celsius + 1),
        "p2.jpg": p2_pro(celsius.T),
        "hti.jpg": hti(celsius),
        "a.irg": irg(celsius),
        "uni-t.bmp": uni_t(celsius),
    }
