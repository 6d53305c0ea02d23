// The one place where text files are read and their encoding is recognised.
#include "support/source.h"

#include "support/text.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

enum { SIZE_LIMIT = 16 * 1024 * 1024, REPLACEMENT = 0xFFFD, END_OF_FILE_MARK = 0x1A };

typedef struct Decoder {
    const unsigned char *next, *end;
    size_t unit_size; // 1 for UTF-8 and Latin-1, 2 for UTF-16, 4 for UTF-32
    bool is_big_endian;
} Decoder;

// A byte order mark needs no case of its own: it is dropped later, as a character of no width.
static Decoder recognise(const unsigned char *bytes, size_t size) {
    Decoder decoder = {bytes, bytes + size, 1, false};
    if (size < 2)
        return decoder;
    decoder.is_big_endian = !bytes[0] || (bytes[0] == 0xFE && bytes[1] == 0xFF);
    if (size >= 4 && (!memcmp(bytes, "\xFF\xFE\0\0", 4) || !memcmp(bytes, "\0\0\xFE\xFF", 4)))
        decoder.unit_size = 4;
    else if (decoder.is_big_endian || !bytes[1] || (bytes[0] == 0xFF && bytes[1] == 0xFE))
        decoder.unit_size = 2;
    return decoder;
}

static uint32_t next_unit(Decoder *decoder) {
    const size_t size = decoder->unit_size;
    if ((size_t)(decoder->end - decoder->next) < size) {
        decoder->next = decoder->end;
        return REPLACEMENT;
    }
    uint32_t unit = 0;
    for (size_t k = 0; k < size; k++)
        unit = unit << 8 | decoder->next[decoder->is_big_endian ? k : size - 1 - k];
    decoder->next += size;
    return unit;
}

static uint32_t next_wide(Decoder *decoder) {
    const uint32_t first = next_unit(decoder);
    if (first < 0xD800 || first > 0xDFFF)
        return first <= 0x10FFFF ? first : REPLACEMENT;
    Decoder ahead = *decoder;
    const uint32_t second = next_unit(&ahead);
    if (first > 0xDBFF || second < 0xDC00 || second > 0xDFFF)
        return REPLACEMENT;
    *decoder = ahead;
    return 0x10000 + ((first - 0xD800) << 10) + (second - 0xDC00);
}

// What is saved as Latin-1 is mostly Windows-1252, which has punctuation in place of these controls.
static uint32_t legacy_character(unsigned char byte) {
    static const uint16_t from_0x80[32] = {0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021,
                                           0x02C6, 0x2030, 0x0160, 0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD,
                                           0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
                                           0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    return byte < 0xA0 ? from_0x80[byte - 0x80] : byte;
}

// A byte that starts no UTF-8 sequence is Latin-1, so a file that was edited in both reads right too.
static uint32_t next_narrow(Decoder *decoder) {
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char lead = *decoder->next++;
    if (lead < 0x80)
        return lead;
    const size_t more = (size_t)(lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0);
    if (!more || lead > 0xF4 || more > (size_t)(decoder->end - decoder->next))
        return legacy_character(lead);
    uint32_t character = lead & (0x3FU >> more);
    for (size_t k = 0; k < more; k++) {
        if ((decoder->next[k] & 0xC0) != 0x80)
            return legacy_character(lead);
        character = character << 6 | (decoder->next[k] & 0x3FU);
    }
    if (character < smallest[more] || character > 0x10FFFF || (character >= 0xD800 && character <= 0xDFFF))
        return legacy_character(lead);
    decoder->next += more;
    return character;
}

static bool has_no_width(uint32_t c) {
    return c == 0xFEFF || c == 0xAD || c == 0x2060 || (c >= 0x200B && c <= 0x200F);
}

static uint32_t plain_character(uint32_t c) {
    if (c == '\r' || c == 0x85 || c == 0x2028 || c == 0x2029)
        return '\n';
    if (c == 0xA0 || (c >= 0x2000 && c <= 0x200A) || c == 0x202F || c == 0x205F || c == 0x3000)
        return ' ';
    return c == 0x2212 ? '-' : c;
}

static char *put_utf8(char *out, uint32_t c) {
    static const unsigned char leads[] = {0, 0xC0, 0xE0, 0xF0};
    size_t more = (size_t)(c >= 0x80) + (c >= 0x800) + (c >= 0x10000);
    *out++ = (char)(leads[more] | c >> 6 * more);
    while (more--)
        *out++ = (char)(0x80 | (c >> 6 * more & 0x3F));
    return out;
}

Source *source_decode(Context *context, const char *path, const char *bytes, size_t size, Span named_at) {
    if (size > SIZE_LIMIT)
        fail(context, named_at, "%s is larger than the limit of 16 MB", path);
    char *const text = allocate(context, size + 1, 3);
    char *out = text;
    uint32_t previous = 0;
    for (Decoder decoder = recognise((const unsigned char *)bytes, size); decoder.next < decoder.end;) {
        const uint32_t c = decoder.unit_size == 1 ? next_narrow(&decoder) : next_wide(&decoder);
        if (c == 0)
            fail(context, named_at, "%s is not a text file", path);
        const bool is_final_mark = c == END_OF_FILE_MARK && decoder.next == decoder.end;
        if (!(c == '\n' && previous == '\r') && !has_no_width(c) && !is_final_mark)
            out = put_utf8(out, plain_character(c));
        previous = c;
    }
    Source *const source = NEW(context, Source);
    *source = (Source){.path = path, .text = text, .size = (size_t)(out - text)};
    return source;
}

// Stops just past the limit, so that an endless stream is refused too. Returns an errno value.
static int read_all(int file, Text *bytes) {
    char chunk[16384];
    while (bytes->length <= SIZE_LIMIT) {
        const ssize_t count = read(file, chunk, sizeof chunk);
        if (count > 0)
            text_append(bytes, chunk, (size_t)count);
        else if (count == 0 || errno != EINTR)
            return count ? errno : 0;
    }
    return 0;
}

Source *source_read(Context *context, const char *path, Span named_at) {
    Text bytes = {.context = context};
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    const int error = file < 0 ? errno : read_all(file, &bytes);
    if (file >= 0)
        close(file);
    if (error)
        fail(context, named_at, "cannot read %s: %s", path, strerror(error));
    return source_decode(context, path, text_string(&bytes), bytes.length, named_at);
}

static const char *ascii_for(const char *text) {
    static const char *const pairs[][2] = {
        {"\u2010", "-"},  {"\u2011", "-"},  {"\u2012", "-"},  {"\u2013", "-"},   {"\u2217", "*"},
        {"\uFB00", "ff"}, {"\uFB01", "fi"}, {"\uFB02", "fl"}, {"\uFB03", "ffi"}, {"\uFB04", "ffl"}};
    for (size_t k = 0; k < COUNT_OF(pairs); k++)
        if (memcmp(text, pairs[k][0], 3) == 0)
            return pairs[k][1];
    return NULL;
}

// Each replaced character is three bytes long, and no replacement is longer.
char *plain_spelling(Context *context, const char *text, size_t length) {
    char *const plain = allocate(context, length + 1, 1);
    char *out = plain;
    for (size_t k = 0; k < length; k++) {
        const char *const ascii = (text[k] & 0x80) && length - k >= 3 ? ascii_for(text + k) : NULL;
        if (ascii) {
            out = stpcpy(out, ascii);
            k += 2;
        } else
            *out++ = text[k];
    }
    return plain;
}
