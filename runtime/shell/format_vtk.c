/* VTK's XML formats, for ParaView and VisIt: an image with its values appended as raw bytes, and a
 * collection that gives images their times. */
#include "shell/formats.h"

#include <inttypes.h>
#include <string.h>

#define VTK_ORDER (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian")

static void write_image_tag(FILE *stream, const FdsGrid *grid, FdsView view, FdsPhrase extent) {
    FdsPhrase origin = {""}, spacing = {""};
    for (int a = 0; a < FDS_AXES; a++) {
        bool exists = a < grid->dims;
        double first = exists ? fds_coordinate(grid, view, a, view.box.lo[a]) : 0;
        fds_append(&origin, " %s", fds_number(first).text);
        fds_append(&spacing, " %s", fds_number(grid->step[exists ? a : 0]).text);
    }
    fprintf(stream, "  <ImageData WholeExtent=\"%s\" Origin=\"%s\" Spacing=\"%s\">\n",
            extent.text + 1, origin.text + 1, spacing.text + 1);
}

/* VTK runs through the first axis fastest, against the order of memory. */
static void write_image_values(FILE *stream, const FdsGrid *grid, FdsView view) {
    double block[FDS_LONGEST_RUN];
    size_t count = 0;
    ptrdiff_t length = fds_extent(view, 0), stride = grid->stride[0];
    for (ptrdiff_t k = view.box.lo[2]; k < view.box.hi[2]; k++)
        for (ptrdiff_t j = view.box.lo[1]; j < view.box.hi[1]; j++) {
            const double *line = view.data + fds_offset(grid, (ptrdiff_t[]){view.box.lo[0], j, k});
            for (ptrdiff_t i = 0; i < length; i++) {
                block[count++] = line[i * stride];
                if (count < FDS_LONGEST_RUN) continue;
                fwrite(block, sizeof *block, count, stream);
                count = 0;
            }
        }
    fwrite(block, sizeof *block, count, stream);
}

bool fds_write_vti(FdsJoint *out, const FdsSnapshot *snapshot) {
    FILE *stream = out->stream;
    const FdsGrid *grid = fds_grid(snapshot->solver);
    FdsView view = fds_field(snapshot->solver, snapshot->arrays[0].field);
    uint64_t bytes = fds_box_points(view.box) * sizeof(double);
    FdsPhrase extent = {""};
    for (int a = 0; a < FDS_AXES; a++) fds_append(&extent, " 0 %td", fds_extent(view, a) - 1);
    fprintf(stream,
            "<?xml version=\"1.0\"?>\n"
            "<VTKFile type=\"ImageData\" version=\"1.0\" byte_order=\"%s\" "
            "header_type=\"UInt64\">\n",
            VTK_ORDER);
    write_image_tag(stream, grid, view, extent);
    if (snapshot->names->time)
        fprintf(stream,
                "    <FieldData>\n"
                "      <DataArray type=\"Float64\" Name=\"TimeValue\" NumberOfTuples=\"1\" "
                "format=\"ascii\">%s</DataArray>\n"
                "    </FieldData>\n",
                fds_number(view.t).text);
    fprintf(stream, "    <Piece Extent=\"%s\">\n      <PointData Scalars=\"%s\">\n",
            extent.text + 1, snapshot->arrays[0].name.text);
    for (int i = 0; i < snapshot->count; i++)
        fprintf(stream,
                "        <DataArray type=\"Float64\" Name=\"%s\" format=\"appended\" "
                "offset=\"%" PRIu64 "\"/>\n",
                snapshot->arrays[i].name.text, (uint64_t)(i * (sizeof bytes + bytes)));
    fputs("      </PointData>\n    </Piece>\n  </ImageData>\n  <AppendedData encoding=\"raw\">\n_",
          stream);
    for (int i = 0; i < snapshot->count; i++) {
        view = fds_array_view(snapshot, i);
        if (!view.data) return false;
        fwrite(&bytes, sizeof bytes, 1, stream);
        if (out->team)
            fds_joint_put_level(out, grid, view, true);
        else
            write_image_values(stream, grid, view);
    }
    fputs("\n  </AppendedData>\n</VTKFile>\n", stream);
    return true;
}

const char fds_pvd_heading[] = "<?xml version=\"1.0\"?>\n"
                               "<VTKFile type=\"Collection\" version=\"1.0\">\n"
                               "  <Collection>\n";
const char fds_pvd_prefix[] = "    <!-- step ";
const char fds_pvd_footer[] = "  </Collection>\n</VTKFile>\n";

void fds_write_pvd_line(FILE *stream, FdsClock clock, const char *vti_path) {
    fprintf(stream, "%s%" PRId64 " --><DataSet timestep=\"%s\" file=\"", fds_pvd_prefix, clock.step,
            fds_number(clock.t).text);
    const char *slash = strrchr(vti_path, '/');
    for (const char *at = slash ? slash + 1 : vti_path; *at; at++)
        fprintf(stream, strchr("&<>\"'\t\n\r", *at) ? "&#%d;" : "%c", *at);
    fputs("\"/>\n", stream);
}
