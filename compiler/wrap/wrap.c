// The files that every wrapper has: its code, its build file, and the table of the patch's functions.
#include "emit/spelling.h"
#include "support/source.h"
#include "wrap/parts.h"

#include <math.h>
#include <string.h>

#define PLACEHOLDER "@NAME@"

static const char table_code[] =
    "// The patch @NAME@, as blockc-wrapped.h presents it to the wrapper.\n"
    "#include \"blockc-wrapped.h\"\n"
    "#include \"@NAME@.h\"\n\n"
    "static BlockcWrappedParam @NAME@_any_param(int k) {\n"
    "    return (BlockcWrappedParam){@NAME@_params[k].name, @NAME@_params[k].min, @NAME@_params[k].max,\n"
    "                                @NAME@_params[k].initial, @NAME@_params[k].is_trigger};\n"
    "}\n\n"
    "static int @NAME@_any_init(void *self, double rate) { return @NAME@_init(self, rate); }\n"
    "static int @NAME@_any_reset(void *self) { return @NAME@_reset(self); }\n"
    "static int @NAME@_any_latency(const void *self) { return @NAME@_latency(self); }\n"
    "static void @NAME@_any_set(void *self, int k, double value) { @NAME@_set(self, k, value); }\n"
    "static double @NAME@_any_get(const void *self, int k) { return @NAME@_get(self, k); }\n"
    "static void @NAME@_any_midi(void *self, const unsigned char *bytes, int size) {\n"
    "    @NAME@_midi(self, bytes, size);\n"
    "}\n"
    "static int @NAME@_any_process(void *self, const float *const *in, float *const *out, int frames) {\n"
    "    return @NAME@_process(self, in, out, frames);\n"
    "}\n\n"
    "const BlockcWrappedPatch blockc_wrapped_patch = {\n"
    "    .param = @NAME@_any_param, .init = @NAME@_any_init, .reset = @NAME@_any_reset,\n"
    "    .latency = @NAME@_any_latency, .set = @NAME@_any_set, .get = @NAME@_any_get,\n"
    "    .midi = @NAME@_any_midi, .process = @NAME@_any_process, .state_bytes = sizeof(@NAME@),\n";

static const char *embedded(const char *name) {
    size_t index = 0;
    while (strcmp(wrapper_source(index)->path, name) != 0)
        index++;
    return wrapper_source(index)->text;
}

static void add_with_name(Text *text, const char *template, const char *name) {
    for (const char *found = NULL; (found = strstr(template, PLACEHOLDER));) {
        text_append(text, template, (size_t)(found - template));
        text_add(text, name);
        template = found + strlen(PLACEHOLDER);
    }
    text_add(text, template);
}

static const char *table(const Wrapper *wrapper, const char *id) {
    const Ir *const ir = wrapper->ir;
    Text text = {.context = wrapper->context};
    add_with_name(&text, table_code, wrapper->options->name);
    text_printf(&text, "    .input_count = %zu, .output_count = %zu, .param_count = %zu, .takes_midi = %d,\n",
                ir->input_count, ir->outputs.count, ir->params.count, ir_takes_midi(ir));
    text_printf(&text, "};\n\nconst char blockc_wrapped_id[] = %s;\n", c_string(wrapper->context, id));
    return text_string(&text);
}

void add_wrap_file(Wrapper *wrapper, const char *name, const char *text) {
    LIST_PUSH(wrapper->context, wrapper->files, ((WrapFile){name, text}));
}

void add_wrapper_code(Wrapper *wrapper, const char *host, const char *id) {
    Context *const context = wrapper->context;
    const char *const code = format_string(context, "blockc-%s.c", host);
    add_wrap_file(wrapper, code, embedded(code));
    add_wrap_file(wrapper, "blockc-wrapped.h", embedded("blockc-wrapped.h"));
    add_wrap_file(wrapper, "blockc-wrapped.c", table(wrapper, id));
    Text build = {.context = context};
    text_add(&build, WRAP_BUILD_MARK ", which replaces it as long as this line stands.\n");
    add_with_name(&build, embedded(format_string(context, "%s.cmake", host)), wrapper->options->name);
    add_wrap_file(wrapper, WRAP_BUILD_FILE, text_string(&build));
}

const char *wrapper_title(const Wrapper *wrapper) {
    const char *const title = wrapper->options->title;
    return source_decode(wrapper->context, title, title, strlen(title), (Span){0})->text;
}

Range knob_range(const Param *param) {
    const double x = param->initial;
    const Range around = x == 0 ? (Range){-1, 1} : (Range){fmin(x / 10, x * 10), fmax(x / 10, x * 10)};
    return (Range){isfinite(param->min) ? param->min : around.min,
                   isfinite(param->max) ? param->max : around.max};
}

WrapFiles wrap_patch(const Ir *ir, const WrapOptions *options) {
    Wrapper wrapper = {.context = ir->context, .ir = ir, .options = options};
    if (options->target == TARGET_LV2)
        wrap_for_lv2(&wrapper);
    else if (options->target == TARGET_PD)
        wrap_for_pd(&wrapper);
    return wrapper.files;
}
