// The frame of an SVG file, text that stays text, and colour scales.
#include "runtime/svg.h"

#include "runtime/report.h"

#include <math.h>
#include <stdlib.h>

size_t xml_character_length(const char *character) {
    const unsigned char *const text = (const unsigned char *)character;
    static const uint32_t least[] = {0, 0x20, 0x80, 0x800, 0x10000};
    const size_t length = *text < 0x80 ? 1 : *text < 0xc0 ? 0 : *text < 0xe0 ? 2 : *text < 0xf0 ? 3 : 4;
    uint32_t code = length > 1 ? *text & (0xffU >> length) : *text;
    for (size_t k = 1; k < length; k++) {
        if ((text[k] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (text[k] & 0x3fU);
    }
    const bool is_excluded = (code >= 0xd800 && code < 0xe000) || code == 0xfffe || code == 0xffff;
    return code >= least[length] && code <= 0x10ffff && !is_excluded ? length : 0;
}

static void xml_write_text(FILE *stream, const char *text) {
    while (*text) {
        const size_t length = xml_character_length(text);
        const char *const entity = *text == '<'   ? "&lt;"
                                   : *text == '>' ? "&gt;"
                                   : *text == '&' ? "&amp;"
                                                  : NULL;
        if (entity || !length)
            fputs(entity ? entity : "&#xfffd;", stream);
        else
            fwrite(text, 1, length, stream);
        text += length ? length : 1;
    }
}

bool svg_open(Svg *svg, double width, double height, const char *title) {
    *svg = (Svg){0};
    svg->stream = open_memstream(&svg->bytes, &svg->size);
    if (!svg->stream)
        return report_no_memory();
    fprintf(svg->stream,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" "
            "width=\"%.0f\" height=\"%.0f\" viewBox=\"0 0 %.0f %.0f\" "
            "font-family=\"Helvetica, Arial, sans-serif\" font-size=\"13\" fill=\"#222\">\n<title>",
            width, height, width, height);
    xml_write_text(svg->stream, title);
    fputs("</title>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n", svg->stream);
    svg_text(svg, width / 2, 25, TEXT_TITLE, title);
    return true;
}

bool svg_close(Svg *svg, OutputFile *file) {
    fputs("</svg>\n", svg->stream);
    bool is_whole = !ferror(svg->stream);
    is_whole &= fclose(svg->stream) == 0;
    const bool is_written =
        file && (is_whole ? output_write(file, svg->bytes, svg->size) : report_no_memory());
    free(svg->bytes);
    return is_written;
}

bool svg_save(Svg *svg, const char *path) {
    OutputFile *const file = output_open(path, OUTPUT_STREAM);
    const bool is_saved = svg_close(svg, file) && output_commit(&file, 1);
    output_close(file);
    return is_saved;
}

void svg_text(const Svg *svg, double x, double y, TextStyle style, const char *text) {
    const char *const anchor = style == TEXT_LEFT ? "start" : style == TEXT_RIGHT ? "end" : "middle";
    fprintf(svg->stream, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\"", x, y, anchor);
    if (style == TEXT_UPWARDS)
        fprintf(svg->stream, " transform=\"rotate(-90 %.1f %.1f)\"", x, y);
    fputs(style == TEXT_TITLE ? " font-size=\"16\">" : ">", svg->stream);
    xml_write_text(svg->stream, text);
    fputs("</text>\n", svg->stream);
}

void svg_line(const Svg *svg, double x1, double y1, double x2, double y2, const char *colour) {
    fprintf(svg->stream, "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"%s\"/>\n", x1, y1, x2, y2, colour);
}

static uint8_t mix(uint8_t from, uint8_t to, double share) {
    return (uint8_t)lround(from + (to - from) * share);
}

Colour palette_colour(Palette palette, uint8_t shade) {
    enum { STOPS = 5 };
    static const Colour stops[][STOPS] = {
        [PALETTE_HEAT] = {{4, 4, 20}, {75, 20, 120}, {185, 55, 100}, {250, 145, 50}, {255, 250, 200}},
        [PALETTE_SIGNED] = {{20, 70, 150}, {110, 170, 215}, {246, 246, 246}, {240, 145, 110}, {165, 20, 40}},
    };
    const double place = shade * (STOPS - 1.0) / SHADES;
    const Colour *const stop = &stops[palette][(size_t)place];
    const double share = place - floor(place);
    return (Colour){mix(stop[0].red, stop[1].red, share), mix(stop[0].green, stop[1].green, share),
                    mix(stop[0].blue, stop[1].blue, share)};
}

uint8_t shade_of(double share) {
    return (uint8_t)lround(fmin(fmax(share, 0), 1) * (SHADES - 1));
}
