/* The dynamic linker looks in the program's libraries first, so a plugin's `advance`, `step` or
 * `gamma` turns into the C library's. RTLD_DEEPBIND would turn the order round for every name, but
 * that hides the program's copies of MPI's variables, and sanitizers refuse it. So this corrects
 * only the references that went astray. */
#include "src/solvers/own_symbols.h"

#include <dlfcn.h>
#include <link.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "src/base/base.h"

typedef ElfW(Sym) Symbol;
typedef ElfW(Rela) Relocation;

/* A loaded shared object. */
typedef struct {
    const struct link_map *map;
    const Symbol *symbols;
    const char *names;
    const ElfW(Half) * versions; /* NULL if no symbol has one */
} Object;

static void *pointer_to(uintptr_t address)
{
    return (void *)address; // NOLINT(performance-no-int-to-ptr): ELF keeps addresses as integers
}

static uintptr_t dynamic_value(const struct link_map *map, int tag)
{
    for (const ElfW(Dyn) *entry = map->l_ld; entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == tag)
            return entry->d_un.d_val;
    return 0;
}

/* Some linkers have added the object's base to these entries, and some have not. */
static const void *dynamic_table(const struct link_map *map, int tag)
{
    const uintptr_t address = dynamic_value(map, tag);
    return pointer_to(address && address < map->l_addr ? map->l_addr + address : address);
}

static bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

/* A process must have only one allocator and one of each runtime, whatever a plugin has linked. */
static bool belongs_to_process(const char *name)
{
    static const char *const prefixes[] = {"_",    "ftct_", "starpu_", "GOMP_", "omp_",
                                           "MPI_", "PMPI_", "mpi_",    "ompi_", "H5"};
    static const char *const allocator[] = {"malloc",   "calloc",        "realloc",       "free",
                                            "memalign", "aligned_alloc", "posix_memalign"};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        if (starts_with(name, prefixes[i]))
            return true;
    for (size_t i = 0; i < COUNT_OF(allocator); i++)
        if (strcmp(name, allocator[i]) == 0)
            return true;
    return false;
}

static bool is_c_library(const char *path)
{
    return starts_with(basename(path), "libc.so") || starts_with(basename(path), "libm.so");
}

/* What symbol `number` of the object should mean, or 0 to leave it to the dynamic linker. */
static uintptr_t meant_address(void *plugin, const Object *object, size_t number)
{
    const Symbol *symbol = &object->symbols[number];
    const int type = ELF64_ST_TYPE(symbol->st_info);
    const char *name = object->names + symbol->st_name;
    if (ELF64_ST_BIND(symbol->st_info) != STB_GLOBAL || type > STT_FUNC || belongs_to_process(name))
        return 0;
    if (symbol->st_shndx != SHN_UNDEF)
        return object->map->l_addr + symbol->st_value;
    /* A reference that was linked against the C library carries that library's version. */
    const bool versioned = object->versions && object->versions[number] > VER_NDX_GLOBAL;
    return versioned ? 0 : (uintptr_t)dlsym(plugin, name);
}

/* Whether a reference that is bound to `bound` has gone astray. A variable that others have too is
 * shared on purpose, as Fortran's common blocks are. Outside the plugin's own file only the C
 * library yields, so that LD_PRELOAD can still replace a library that the plugin uses. */
static bool is_astray(const Object *object, bool is_plugin, const Symbol *symbol, uintptr_t bound)
{
    Dl_info place;
    void *found = NULL, *owner = NULL;
    if (!dladdr1(pointer_to(bound), &place, &owner, RTLD_DL_LINKMAP) || owner == object->map ||
        !dladdr1(pointer_to(bound), &place, &found, RTLD_DL_SYMENT))
        return false;
    if (found && ELF64_ST_TYPE(((const Symbol *)found)->st_info) == STT_OBJECT &&
        ELF64_ST_TYPE(symbol->st_info) != STT_FUNC)
        return false;
    return (is_plugin && symbol->st_shndx != SHN_UNDEF) || is_c_library(place.dli_fname);
}

/* Whether the dynamic linker has made this page of the object read-only. */
static bool is_sealed(const Object *object, uintptr_t page, uintptr_t page_size)
{
    Dl_info place;
    if (!dladdr(object->map->l_ld, &place))
        return false;
    const ElfW(Ehdr) *file = place.dli_fbase;
    const ElfW(Phdr) *segments = pointer_to((uintptr_t)file + file->e_phoff);
    for (size_t i = 0; i < file->e_phnum; i++) {
        const uintptr_t start = object->map->l_addr + segments[i].p_vaddr;
        if (segments[i].p_type == PT_GNU_RELRO && start < page + page_size &&
            page + page_size <= start + segments[i].p_memsz)
            return true;
    }
    return false;
}

static bool overwrite(const Object *object, uintptr_t slot, uintptr_t value)
{
    const uintptr_t page_size = (uintptr_t)sysconf(_SC_PAGESIZE), page = slot & ~(page_size - 1);
    const bool sealed = is_sealed(object, page, page_size);
    if (sealed && mprotect(pointer_to(page), page_size, PROT_READ | PROT_WRITE) != 0)
        return false;
    memcpy(pointer_to(slot), &value, sizeof value);
    return !sealed || mprotect(pointer_to(page), page_size, PROT_READ) == 0;
}

static ftct_status mend_table(void *plugin, const Object *object, bool is_plugin, int table_tag,
                              int size_tag)
{
    const Relocation *table = dynamic_table(object->map, table_tag);
    const size_t count = table ? dynamic_value(object->map, size_tag) / sizeof *table : 0;
    for (size_t i = 0; i < count; i++) {
        const size_t number = ELF64_R_SYM(table[i].r_info);
        const uintptr_t meant = number ? meant_address(plugin, object, number) : 0;
        if (!meant)
            continue;
        const Symbol *symbol = &object->symbols[number];
        const uintptr_t slot = object->map->l_addr + table[i].r_offset;
        const uintptr_t offset = (uintptr_t)table[i].r_addend;
        uintptr_t value = 0;
        memcpy(&value, pointer_to(slot), sizeof value);
        if (value - offset != meant && is_astray(object, is_plugin, symbol, value - offset) &&
            !overwrite(object, slot, meant + offset))
            return ftct_fail(FTCT_BAD_INPUT,
                             "'%s' in %s is hidden by a library's symbol of that name; rename it, "
                             "make it static, or link with -Wl,-Bsymbolic",
                             object->names + symbol->st_name, object->map->l_name);
    }
    return FTCT_OK;
}

ftct_status own_symbols_bind(void *plugin)
{
    struct link_map *first = NULL;
    if (dlinfo(plugin, RTLD_DI_LINKMAP, &first) != 0)
        return ftct_fail(FTCT_RUNTIME_ERROR, "cannot look into the plugin: %s", dlerror());
    /* The libraries that a plugin brings follow it in the linker's list. */
    for (const struct link_map *map = first; map; map = map->l_next) {
        const Object object = {map, dynamic_table(map, DT_SYMTAB), dynamic_table(map, DT_STRTAB),
                               dynamic_table(map, DT_VERSYM)};
        if (sizeof(uintptr_t) != sizeof(Elf64_Addr) || !object.symbols || !object.names)
            continue;
        FTCT_TRY(mend_table(plugin, &object, map == first, DT_RELA, DT_RELASZ));
        if (dynamic_value(map, DT_PLTREL) == DT_RELA)
            FTCT_TRY(mend_table(plugin, &object, map == first, DT_JMPREL, DT_PLTRELSZ));
    }
    return FTCT_OK;
}
