"""Makes up, in a test prefix only, for what Debian's Wine 8 lacks and Windows has."""

from pathlib import Path

import pefile

from windows.binaries import compile_c

# Rust's standard library takes its random bytes here.
RANDOM_BYTES = """
int SystemFunction036(void *, unsigned long);
__declspec(dllexport) int ProcessPrng(void *to, unsigned long long size) {
    return SystemFunction036(to, size);
}
int DllMainCRTStartup(void) { return 1; }
"""
# numpy calls these, which are stubs. A complex float comes in rcx, and a double by its address.
BODIES = {
    b"crealf": "660f6ec1 c3",  # movd xmm0, ecx
    b"cimagf": "48c1e920 660f6ec1 c3",  # shr rcx, 32; movd xmm0, ecx
    b"creall": "f20f1001 c3",  # movsd xmm0, [rcx]
    b"cimag": "f20f104108 c3",  # movsd xmm0, [rcx + 8]
    b"cimagl": "f20f104108 c3",
}
WINES_OWN = Path("/usr/lib/x86_64-linux-gnu/wine/x86_64-windows/ucrtbase.dll")


def mend(wine):
    system = wine.drive / "windows/system32"
    source = wine.folder / "random.c"
    source.write_text(RANDOM_BYTES)
    compile_c(source, system / "bcryptprimitives.dll", "-shared", "-ladvapi32")

    library = bytearray(WINES_OWN.read_bytes().replace(b"Wine builtin DLL", b"Wine patched DLL"))
    with pefile.PE(WINES_OWN) as image:
        for export in image.DIRECTORY_ENTRY_EXPORT.symbols:
            if export.name in BODIES:
                body = bytes.fromhex(BODIES[export.name])
                start = image.get_offset_from_rva(export.address)
                library[start : start + len(body)] = body
    (system / "ucrtbase.dll").unlink()
    (system / "ucrtbase.dll").write_bytes(library)
    wine.environment["WINEDLLOVERRIDES"] += ";ucrtbase=n,b"
