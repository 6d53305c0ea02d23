# Writes OUTPUT, a C file that defines library_source() over the patch files in the list FILES.
set(arrays "")
set(entries "")
foreach(path IN LISTS FILES)
    get_filename_component(name "${path}" NAME)
    string(MAKE_C_IDENTIFIER "text_${name}" array)
    file(READ "${path}" bytes HEX)
    string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
    string(APPEND arrays "static const unsigned char ${array}[] = {${bytes}0};\n")
    string(APPEND entries "    {\"${name}\", (const char *)${array}, sizeof ${array} - 1, true},\n")
endforeach()

file(WRITE "${OUTPUT}" "// Generated from patches/library.
#include \"blocks/families.h\"

${arrays}
static const Source sources[] = {
${entries}};

const Source *library_source(size_t index) {
    return index < COUNT_OF(sources) ? &sources[index] : NULL;
}
")
