#include "src/solution/xdmf.h"

#include <string.h>

#include "src/base/base.h"
#include "src/base/paths.h"
#include "src/base/text.h"

static const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

ftct_status xdmf_path(const char *hdf5_path, char **path)
{
    const char *name = base_name(hdf5_path);
    const char *at = name;
    while (printable_length(at) > 0 && !strchr(":|\\", *at))
        at += printable_length(at);
    if (*at || *name == ' ')
        return ftct_fail(FTCT_BAD_INPUT,
                         "XDMF cannot refer to a file called '%s'; use a printable name without "
                         "':', '|', '\\' or a leading space",
                         name);
    const char *end = path_names_hdf5(name) ? strrchr(name, '.') : at;
    return format_text(path, "%.*s.xdmf", (int)(end - hdf5_path), hdf5_path);
}

static void write_reference(FILE *stream, const char *extent, const char *hdf5_path,
                            ColumnName dataset)
{
    fprintf(stream,
            "        <DataItem Dimensions=\"%s\" NumberType=\"Float\" Precision=\"8\" "
            "Format=\"HDF\">",
            extent);
    for (const char *at = base_name(hdf5_path); *at; at++)
        if (strchr("<>&", *at))
            fprintf(stream, "&#%d;", *at);
        else
            fputc(*at, stream);
    fprintf(stream, ":/%s</DataItem>\n", dataset.text);
}

/* Always three axes, with their coordinates listed: readers disagree about the order of a regular
 * mesh's origin, and about the plane that a flat one lies in. */
static void write_geometry(FILE *stream, const Mesh *mesh, const char *hdf5_path)
{
    fputs("      <Geometry GeometryType=\"VXVYVZ\">\n", stream);
    for (int i = 0; i < mesh->rank; i++) {
        char extent[24];
        (void)snprintf(extent, sizeof extent, "%zu", mesh->size[i]);
        write_reference(stream, extent, hdf5_path, axis_name(mesh->axis[i]));
    }
    for (int i = mesh->rank; i < XDMF_AXES; i++)
        fputs("        <DataItem Dimensions=\"1\" NumberType=\"Float\" Precision=\"8\" "
              "Format=\"XML\">0</DataItem>\n",
              stream);
    fputs("      </Geometry>\n", stream);
}

/* ParaView's Xdmf3 reader looks for a time only in a temporal collection. */
void xdmf_write(FILE *stream, const Mesh *mesh, const char *hdf5_path)
{
    char extent[XDMF_AXES * 24]; /* slowest first */
    (void)snprintf(extent, sizeof extent, "%zu %zu %zu", mesh->rank > 2 ? mesh->size[2] : 1,
                   mesh->rank > 1 ? mesh->size[1] : 1, mesh->size[0]);
    fprintf(stream,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<Xdmf Version=\"2.0\">\n"
            "  <Domain>\n"
            "   <Grid Name=\"times\" GridType=\"Collection\" CollectionType=\"Temporal\">\n"
            "    <Grid Name=\"solution\" GridType=\"Uniform\">\n"
            "      <Time Value=\"%s\"/>\n"
            "      <Topology TopologyType=\"3DRectMesh\" Dimensions=\"%s\"/>\n",
            number_text(mesh->time).text, extent);
    write_geometry(stream, mesh, hdf5_path);
    for (int field = 0; field < mesh->fields; field++) {
        const ColumnName name = field_name(field, mesh->fields);
        fprintf(stream, "      <Attribute Name=\"%s\" AttributeType=\"Scalar\" Center=\"Node\">\n",
                name.text);
        write_reference(stream, extent, hdf5_path, name);
        fputs("      </Attribute>\n", stream);
    }
    fputs("    </Grid>\n   </Grid>\n  </Domain>\n</Xdmf>\n", stream);
}
