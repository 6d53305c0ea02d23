// Describes a patch to LV2 hosts, in Turtle. The order of the ports is that of runtime/wrappers/blockc-lv2.c.
#include "emit/spelling.h"
#include "support/map.h"
#include "wrap/parts.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#define LV2_PREFIX "@prefix lv2: <http://lv2plug.in/ns/lv2core#> .\n"
#define RDFS_PREFIX "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"

static const char prefixes[] = "@prefix atom: <http://lv2plug.in/ns/ext/atom#> .\n"
                               "@prefix doap: <http://usefulinc.com/ns/doap#> .\n" LV2_PREFIX
                               "@prefix midi: <http://lv2plug.in/ns/ext/midi#> .\n"
                               "@prefix pprops: <http://lv2plug.in/ns/ext/port-props#> .\n" RDFS_PREFIX
                               "@prefix units: <http://lv2plug.in/ns/extensions/units#> .\n"
                               "@prefix urid: <http://lv2plug.in/ns/ext/urid#> .\n\n";

static const struct {
    const char *spelling, *name;
} known_units[] = {
    {"Hz", "hz"},      {"hz", "hz"},    {"kHz", "khz"},     {"MHz", "mhz"},
    {"dB", "db"},      {"db", "db"},    {"s", "s"},         {"ms", "ms"},
    {"min", "min"},    {"m", "m"},      {"cm", "cm"},       {"mm", "mm"},
    {"%", "pc"},       {"bpm", "bpm"},  {"BPM", "bpm"},     {"cent", "cent"},
    {"cents", "cent"}, {"oct", "oct"},  {"octaves", "oct"}, {"frames", "frame"},
    {"deg", "degree"}, {"°", "degree"}, {"km", "km"},       {"semitones", "semitone12TET"},
};

typedef struct Description {
    Text text;
    size_t port_count;
    Map symbols; // to the number of later ports that wanted the same
} Description;

bool is_plain_uri(const char *text) {
    const size_t scheme = strspn(text, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+-.");
    for (const char *at = text; *at; at++)
        if (*at <= ' ' || *at > '~' || strchr("<>\"{}|^`\\", *at))
            return false;
    return isalpha((unsigned char)text[0]) && text[scheme] == ':' && text[scheme + 1];
}

// `doubled` is a character to write twice, or 0.
static void add_escaped(Text *text, const char *string, char doubled) {
    for (const char *at = string; *at; at++) {
        if (iscntrl((unsigned char)*at))
            text_printf(text, "\\u%04X", (unsigned)*at);
        else if (*at == '"' || *at == '\\' || *at == doubled)
            text_printf(text, "%c%c", *at == doubled ? doubled : '\\', *at);
        else
            text_append(text, at, 1);
    }
}

static const char *quoted(Context *context, const char *string) {
    Text text = {.context = context};
    text_add(&text, "\"");
    add_escaped(&text, string, 0);
    text_add(&text, "\"");
    return text_string(&text);
}

// The float that the port will hold, without C's suffix.
static void add_number(Text *text, const char *property, double value) {
    const char *const literal = c_number(text->context, value, true);
    text_printf(text, " ;\n        %s %.*s", property, (int)strlen(literal) - 1, literal);
}

static const char *unique_symbol(Description *description, const char *name) {
    Context *const context = description->text.context;
    const char *const stem = c_word(context, name);
    size_t *const clashes = map_get(&description->symbols, stem);
    const char *symbol = stem;
    while (map_get(&description->symbols, symbol))
        symbol = format_string(context, "%s_%zu", stem, ++*clashes + 1);
    map_put(context, &description->symbols, symbol, NEW(context, size_t));
    return symbol;
}

// Its further properties follow, each starting with ` ;`.
static void begin_port(Description *description, const char *classes, const char *symbol, const char *name) {
    Text *const text = &description->text;
    text_add(text, description->port_count ? "\n    ] , [\n" : " ;\n    lv2:port [\n");
    text_printf(text, "        a %s ;\n        lv2:index %zu ;\n", classes, description->port_count++);
    text_printf(text, "        lv2:symbol \"%s\" ;\n        lv2:name %s", symbol,
                quoted(text->context, name));
}

static void add_audio_ports(Description *description, size_t count, bool are_inputs) {
    Context *const context = description->text.context;
    for (size_t k = 0; k < count; k++) {
        const char *const symbol = format_string(context, "%s%zu", are_inputs ? "in" : "out", k);
        begin_port(description, are_inputs ? "lv2:InputPort, lv2:AudioPort" : "lv2:OutputPort, lv2:AudioPort",
                   unique_symbol(description, symbol),
                   format_string(context, "%s %zu", are_inputs ? "In" : "Out", k + 1));
    }
}

// Hosts hand units:render to printf, so a `%` in it is doubled.
static void add_unit(Text *text, const char *unit) {
    for (size_t k = 0; k < COUNT_OF(known_units); k++)
        if (strcmp(unit, known_units[k].spelling) == 0) {
            text_printf(text, " ;\n        units:unit units:%s", known_units[k].name);
            return;
        }
    const char *const label = quoted(text->context, unit);
    text_printf(text, " ;\n        units:unit [\n            a units:Unit ;\n            rdfs:label %s ;\n",
                label);
    text_printf(text, "            units:symbol %s ;\n            units:render \"%%g ", label);
    add_escaped(text, unit, '%');
    text_add(text, "\"\n        ]");
}

static void add_control_port(Description *description, const Param *param, const char *symbol) {
    Text *const text = &description->text;
    const Range range = param->is_trigger ? (Range){0, 1} : knob_range(param);
    begin_port(description, "lv2:InputPort, lv2:ControlPort", symbol, param->name);
    add_number(text, "lv2:default", param->is_trigger ? 0 : param->initial);
    add_number(text, "lv2:minimum", range.min);
    add_number(text, "lv2:maximum", range.max);
    if (param->is_trigger)
        text_add(text, " ;\n        lv2:portProperty lv2:toggled, pprops:trigger");
    if (param->is_log)
        text_add(text, " ;\n        lv2:portProperty pprops:logarithmic");
    if (param->unit && *param->unit)
        add_unit(text, param->unit);
}

// It is optional, so that hosts without MIDI can still run the plug-in.
static void add_midi_port(Description *description) {
    begin_port(description, "lv2:InputPort, atom:AtomPort", unique_symbol(description, "midi"), "MIDI");
    text_add(&description->text, " ;\n        atom:bufferType atom:Sequence"
                                 " ;\n        atom:supports midi:MidiEvent"
                                 " ;\n        lv2:designation lv2:control"
                                 " ;\n        lv2:portProperty lv2:connectionOptional");
}

static void add_latency_port(Description *description) {
    begin_port(description, "lv2:OutputPort, lv2:ControlPort", unique_symbol(description, "latency"),
               "Latency");
    text_add(&description->text,
             " ;\n        lv2:designation lv2:latency"
             " ;\n        lv2:portProperty lv2:reportsLatency, lv2:integer, pprops:notOnGUI"
             " ;\n        units:unit units:frame");
}

// Users type the parameters' symbols, so these are chosen first.
static void add_ports(Description *description, const Ir *ir) {
    const char **const symbols = NEW_ARRAY(ir->context, const char *, ir->params.count);
    FOR_EACH (Param, param, ir->params)
        symbols[param_index] = unique_symbol(description, param->name);
    add_audio_ports(description, ir->input_count, true);
    add_audio_ports(description, ir->outputs.count, false);
    FOR_EACH (Param, param, ir->params)
        add_control_port(description, param, symbols[param_index]);
    if (ir_takes_midi(ir))
        add_midi_port(description);
    if (ir->latency)
        add_latency_port(description);
    text_add(&description->text, description->port_count ? "\n    ] .\n" : " .\n");
}

static const char *plugin_class(const Ir *ir) {
    if (ir_takes_notes(ir))
        return ", lv2:InstrumentPlugin";
    return ir->input_count ? "" : ", lv2:GeneratorPlugin";
}

static const char *describe(const Wrapper *wrapper, const char *uri) {
    Description description = {.text.context = wrapper->context};
    text_printf(&description.text,
                "%s<%s>\n    a lv2:Plugin%s ;\n    doap:name %s ;\n"
                "    lv2:minorVersion 2 ;\n    lv2:microVersion 0 ;\n"
                "    lv2:optionalFeature lv2:hardRTCapable%s",
                prefixes, uri, plugin_class(wrapper->ir), quoted(wrapper->context, wrapper_title(wrapper)),
                ir_takes_midi(wrapper->ir) ? ", urid:map" : "");
    add_ports(&description, wrapper->ir);
    return text_string(&description.text);
}

// CMake fills in the ending of the binary, and would take `@word@` in the URI for a variable too.
static const char *manifest(const Wrapper *wrapper, const char *uri) {
    Text text = {.context = wrapper->context};
    text_add(&text, LV2_PREFIX RDFS_PREFIX "\n<");
    for (const char *at = uri; *at; at++)
        text_printf(&text, *at == '@' ? "\\u%04X" : "%c", *at);
    text_printf(&text,
                ">\n    a lv2:Plugin ;\n    lv2:binary <%s${CMAKE_SHARED_MODULE_SUFFIX}> ;\n"
                "    rdfs:seeAlso <plugin.ttl> .\n",
                wrapper->options->name);
    return text_string(&text);
}

void wrap_for_lv2(Wrapper *wrapper) {
    const WrapOptions *const options = wrapper->options;
    const char *const uri =
        options->uri ? options->uri : format_string(wrapper->context, "urn:blockc:%s", options->name);
    add_wrapper_code(wrapper, "lv2", uri);
    add_wrap_file(wrapper, "manifest.ttl.in", manifest(wrapper, uri));
    add_wrap_file(wrapper, "plugin.ttl", describe(wrapper, uri));
}
