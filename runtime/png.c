// An image inside an SVG file: a PNG with a palette, in base 64. Its rows are stored without compression,
// which spares built executables another library.
#include "runtime/svg.h"

#include <string.h>

typedef struct Png {
    FILE *stream;
    uint32_t bits; // not yet printed
    int bit_count;
    uint32_t crc;
    uint32_t sum, sum_of_sums; // Adler's checksum of the rows
} Png;

enum { ADLER_MODULUS = 65521 };

static void print_digit(Png *png) {
    png->bit_count -= 6;
    fputc(
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"[png->bits >> png->bit_count & 63],
        png -> stream);
}

static void put_bytes(Png *png, const void *bytes, size_t count) {
    for (const uint8_t *byte = bytes; count; count--, byte++) {
        png->crc ^= *byte;
        for (int bit = 0; bit < 8; bit++)
            png->crc = png->crc >> 1 ^ (png->crc & 1 ? 0xedb88320U : 0);
        png->bits = png->bits << 8 | *byte;
        for (png->bit_count += 8; png->bit_count >= 6;)
            print_digit(png);
    }
}

static void put_number(Png *png, size_t number) {
    put_bytes(png, (uint8_t[]){number >> 24, number >> 16, number >> 8, number}, 4);
}

static void begin_chunk(Png *png, const char *type, size_t length) {
    put_number(png, length);
    png->crc = UINT32_MAX;
    put_bytes(png, type, strlen(type));
}

static void end_chunk(Png *png) {
    put_number(png, (uint32_t)~png->crc);
}

static void put_summed(Png *png, const uint8_t *bytes, size_t count) {
    put_bytes(png, bytes, count);
    for (size_t k = 0; k < count; k++) {
        png->sum = (png->sum + bytes[k]) % ADLER_MODULUS;
        png->sum_of_sums = (png->sum_of_sums + png->sum) % ADLER_MODULUS;
    }
}

// A zlib stream with one stored block for each row, which starts with the byte for "no filter".
static void put_rows(Png *png, const uint8_t *shades, size_t columns, size_t rows) {
    const size_t length = columns + 1;
    begin_chunk(png, "IDAT", 2 + rows * (5 + length) + 4);
    put_bytes(png, "\x78\x01", 2);
    for (size_t row = 0; row < rows; row++) {
        put_bytes(png, (uint8_t[]){row + 1 == rows, length, length >> 8, ~length, ~length >> 8}, 5);
        put_summed(png, (uint8_t[]){0}, 1);
        put_summed(png, shades + row * columns, columns);
    }
    put_number(png, png->sum_of_sums << 16 | png->sum);
    end_chunk(png);
}

static void put_head(Png *png, size_t columns, size_t rows, Palette palette) {
    put_bytes(png, "\x89PNG\r\n\x1a\n", 8);
    begin_chunk(png, "IHDR", 13);
    put_number(png, columns);
    put_number(png, rows);
    put_bytes(png, (uint8_t[]){8, 3, 0, 0, 0}, 5); // 8 bits, indexed
    end_chunk(png);
    begin_chunk(png, "PLTE", 3 * SHADES);
    for (int shade = 0; shade < SHADES; shade++) {
        const Colour colour = palette_colour(palette, (uint8_t)shade);
        put_bytes(png, (uint8_t[]){colour.red, colour.green, colour.blue}, 3);
    }
    end_chunk(png);
}

static void put_end(Png *png) {
    begin_chunk(png, "IEND", 0);
    end_chunk(png);
    if (!png->bit_count)
        return;
    const char *const padding = png->bit_count == 2 ? "==" : "=";
    png->bits <<= 6 - png->bit_count;
    png->bit_count = 6;
    print_digit(png);
    fputs(padding, png->stream);
}

void svg_image(const Svg *svg, Box box, const uint8_t *shades, size_t columns, size_t rows, Palette palette) {
    fprintf(svg->stream,
            "<image x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" preserveAspectRatio=\"none\" "
            "xlink:href=\"data:image/png;base64,",
            box.x, box.y, box.width, box.height);
    Png png = {.stream = svg->stream, .sum = 1};
    put_head(&png, columns, rows, palette);
    put_rows(&png, shades, columns, rows);
    put_end(&png);
    fputs("\"/>\n", svg->stream);
}
