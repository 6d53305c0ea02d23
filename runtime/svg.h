// Writes pictures as SVG. Lengths are in pixels, from the top left.
#ifndef BLOCKC_RUNTIME_SVG_H
#define BLOCKC_RUNTIME_SVG_H

#include "runtime/output_file.h"

#include <stdio.h>

typedef struct Box {
    double x, y, width, height;
} Box;

typedef struct Colour {
    uint8_t red, green, blue;
} Colour;

typedef enum TextStyle {
    TEXT_LEFT,
    TEXT_CENTRED,
    TEXT_RIGHT,
    TEXT_UPWARDS, // centred
    TEXT_TITLE,
} TextStyle;

// It must stay where it is until it is closed. Elements are printed to `stream`.
typedef struct Svg {
    FILE *stream;
    char *bytes;
    size_t size;
} Svg;

// Reports a failure and returns false.
bool svg_open(Svg *svg, double width, double height, const char *title);
// Ends the picture and writes it, unless `file` is NULL.
bool svg_close(Svg *svg, OutputFile *file);
// Ends the picture and puts it in place as a whole file.
bool svg_save(Svg *svg, const char *path);

// The length of a UTF-8 character, or 0 if it is none that XML allows.
size_t xml_character_length(const char *character);

// Any bytes will do as `text`. `y` is that of the baseline.
void svg_text(const Svg *svg, double x, double y, TextStyle style, const char *text);
void svg_line(const Svg *svg, double x1, double y1, double x2, double y2, const char *colour);

typedef enum Palette {
    PALETTE_HEAT,   // dark to bright
    PALETTE_SIGNED, // blue, white at the middle, red
} Palette;

enum { SHADES = 256 };

Colour palette_colour(Palette palette, uint8_t shade);
// The shade for a share from 0 to 1, which is held in that range.
uint8_t shade_of(double share);

// png.c. Stretches an image of `columns` by `rows` shades, top row first, over the box.
void svg_image(const Svg *svg, Box box, const uint8_t *shades, size_t columns, size_t rows, Palette palette);

#endif
