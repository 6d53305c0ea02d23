// `export --target lv2`, in lv2_validate, lv2apply and a host on lilv.
#include "lv2_host.h"

#include <lv2/units/units.h>
#include <stdlib.h>

static void expect_valid(const char *bundle) {
    const Outcome outcome =
        RUN_OK("lv2_validate", FORMAT("%s/manifest.ttl", bundle), FORMAT("%s/plugin.ttl", bundle));
    expect_contains(outcome.out, "Found 0 errors");
    ck_assert_msg(!strstr(outcome.err, "error"), "%s", outcome.err);
}

static void expect_sound(Sound actual, Sound expected) {
    ck_assert_uint_eq(actual.channel_count, expected.channel_count);
    for (size_t k = 0; k < expected.channel_count; k++)
        expect_close(actual.channels[k], expected.channels[k], FRAMES, FLOAT_TOLERANCE);
}

static void check_in_lv2apply(void) {
    RUN_OK("cmake", "--install", "built", "--prefix", "prefix");
    setenv("LV2_PATH", FORMAT("%s/prefix/lib/lv2", test_folder()), 1);
    RUN_OK("lv2apply", "-i", "in.wav", "-o", "out.wav", "-c", "drive", "12", "urn:blockc:effect");
    const Outcome render =
        RUN_OK(BLOCKC, "render", "patch.blk", "-i", "in.wav", "--set", "drive=12", "--no-auto", "-o", "-");
    expect_sound_file("out.wav", parse_csv(render.out));
}

// The trigger's port stays up at first, as in a host that does not put it back.
static void check_controls(Host *host, const double *const *inputs) {
    const Change ports[] = {{"drive", 9, 0, false},       {"hit", 1, 100, false},
                            {"drive", 50, 300, false},    {"hit", 0, 700, false},
                            {"out_level", 2, 800, false}, {"hit", 1, 900, false},
                            {"hit", 0, 1000, false},      {0}};
    const Change settings[] = {{"drive", 9, 0, true},     {"hit", 0.3, 100, false},
                               {"drive", 20, 300, false}, {"out level", 2, 800, false},
                               {"hit", 0.3, 900, false},  {0}};
    const Sound expected = render_text(EFFECT, (Setup){FRAMES, RATE, .inputs = inputs, .changes = settings});
    *host_control(host, "drive") = 9;
    expect_sound(host_run(host, (Setup){.block = 100, .inputs = inputs, .changes = ports}), expected);
    ck_assert(expected.latency > 0 && lilv_plugin_has_latency(host->plugin));
    ck_assert_float_eq(host->controls[lilv_plugin_get_latency_port_index(host->plugin)], expected.latency);
}

START_TEST(an_effect_gives_what_render_gives) {
    build_plugin(EFFECT, "lv2");
    expect_valid("built/effect.lv2");
    ck_assert_str_eq(RUN_OK("nm", "-D", "--defined-only", "-j", "built/effect.lv2/effect.so").out,
                     "lv2_descriptor\n");
    const double *const *const inputs = write_noise();
    check_in_lv2apply();
    Host host;
    host_open(&host, "built/effect.lv2");
    ck_assert(!host_instantiate(&host, 384000) && host_instantiate(&host, RATE));
    check_controls(&host, inputs);
    host_close(&host);
}
END_TEST

// The second run shows that activation forgets the held note, the bend and the controller.
START_TEST(an_instrument_takes_midi_to_the_frame) {
    const Message messages[] = {{0, {0x90, 60, 100}},
                                {130, {0x91, 67, 50}},
                                {130, {0xb0, 7, 90}},
                                {511, {0x80, 60, 0}},
                                {512, {0x90, 72, 127}},
                                {1501, {0xe0, 0, 96}},
                                {0}};
    const Sound expected = render_text(INSTRUMENT, (Setup){FRAMES, RATE, .messages = messages});
    build_plugin(INSTRUMENT, "lv2");
    expect_valid("built/instrument.lv2");
    expect_contains(read_file("plugin/plugin.ttl", NULL), "lv2:InstrumentPlugin");
    Host host;
    host_open(&host, "built/instrument.lv2");
    ck_assert(host_instantiate(&host, RATE) && !lilv_plugin_has_latency(host.plugin));
    expect_sound(host_run(&host, (Setup){.block = 256, .messages = messages}), expected);
    expect_sound(host_run(&host, (Setup){.block = 37, .messages = messages}), expected);
    host_close(&host);
}
END_TEST

static void expect_text(LilvNode *node, const char *expected) {
    ck_assert_pstr_eq(lilv_node_as_string(node), expected);
    lilv_node_free(node);
}

static void expect_unit(const Host *host, const LilvPort *port, const char *property, const char *expected) {
    LilvNode *const has_unit = lilv_new_uri(host->world, LV2_UNITS__unit);
    LilvNode *const predicate = lilv_new_uri(host->world, property);
    LilvNode *const unit = lilv_port_get(host->plugin, port, has_unit);
    expect_text(lilv_world_get(host->world, unit, predicate, NULL), expected);
    lilv_node_free(unit);
    lilv_node_free(predicate);
    lilv_node_free(has_unit);
}

#define TITLE "a \"b\" */ <c>, @d@ ${e}"
#define URI "https://example.org/@a@/$b;c#d"

START_TEST(names_and_units_stay_text) {
    write_file("a.blk", "(patch () (-> (.var 1 :name \"x\\\" ; <y>,\n\\\\ Ω\" :unit \"%s \\\"*/\") (.da))\n"
                        "  (dolist (name '(\"out0\" \"OUT-0\" \"out 0\" \"1\"))\n"
                        "    (-> (.var 1e30 :name name) (.da))))");
    RUN_OK(BLOCKC, "export", "a.blk", "-o", "plugin", "--target", "lv2", "--name", TITLE, "--uri", URI);
    RUN_OK("cmake", "-S", "plugin", "-B", "built");
    const char *const bundle = nth_match("built/*.lv2", 0);
    expect_valid(bundle);
    Host host;
    host_open(&host, bundle);
    ck_assert_str_eq(lilv_node_as_uri(lilv_plugin_get_uri(host.plugin)), URI);
    expect_text(lilv_plugin_get_name(host.plugin), TITLE);
    const LilvPort *const port = host_port(&host, "x_y");
    expect_text(lilv_port_get_name(host.plugin, port), "x\" ; <y>,\n\\ Ω");
    expect_unit(&host, port, LV2_UNITS__symbol, "%s \"*/");
    expect_unit(&host, port, LV2_UNITS__render, "%g %%s \"*/");
    expect_text(lilv_port_get_name(host.plugin, host_port(&host, "out0")), "out0");
    expect_text(lilv_port_get_name(host.plugin, host_port(&host, "out0_2")), "Out 1");
    ck_assert_float_eq(*host_control(&host, "out_0_2"), 1e30f);
    host_close(&host);
}
END_TEST

START_TEST(a_wrong_call_damages_nothing) {
    write_file("a.blk", INSTRUMENT);
    write_file("CMakeLists.txt", "project(mine)\n");
    expect_failure(RUN(BLOCKC, "export", "a.blk", "-o", ".", "--target", "lv2"), 1, "would be lost");
    expect_failure(RUN(BLOCKC, "export", "a.blk", "-o", "x", "--target", "vst"), 2, "c, lv2 or pd");
    expect_failure(RUN(BLOCKC, "export", "a.blk", "-o", "x", "--target", "pd", "--io", "double"), 2,
                   "floats");
    expect_failure(RUN(BLOCKC, "export", "a.blk", "-o", "x", "--uri", "urn:a"), 2, "--target lv2");
    expect_failure(RUN(BLOCKC, "export", "a.blk", "-o", "x", "--target", "lv2", "--uri", "a:b> c"), 2, "URI");
    ck_assert_str_eq(read_file("CMakeLists.txt", NULL), "project(mine)\n");
    ck_assert_uint_eq(count_matches("*"), 2);
    for (int k = 0; k < 2; k++)
        RUN_OK(BLOCKC, "export", "a.blk", "-o", "x", "--target", "lv2");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, an_effect_gives_what_render_gives);
    tcase_add_test(tests, an_instrument_takes_midi_to_the_frame);
    tcase_add_test(tests, names_and_units_stay_text);
    tcase_add_test(tests, a_wrong_call_damages_nothing);
}
