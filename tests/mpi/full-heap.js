// Preloaded into a rank. It maps the page after the C heap, as V8's code range does by chance, so
// that the heap cannot grow.
import koffi from "koffi";

const PAGE = 4096;
const [PROT_NONE, MAP_PRIVATE, MAP_ANONYMOUS, MAP_FIXED_NOREPLACE] = [0, 0x2, 0x20, 0x100000];

const libc = koffi.load("libc.so.6");
const sbrk = libc.func("intptr_t sbrk(intptr_t)");
const mmap = libc.func("intptr_t mmap(intptr_t, size_t, int, int, int, long)");

// A trimmed heap could grow again.
libc.func("int mallopt(int, int)")(/* M_TRIM_THRESHOLD */ -1, -1);
const end = Math.ceil(sbrk(0) / PAGE) * PAGE;
mmap(end, PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0);
