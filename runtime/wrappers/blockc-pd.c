// Runs a patch as a Pure Data object, with a signal inlet for each input and an outlet for each output.
// The build defines SETUP_FUNCTION as the name that Pd looks for.
#include "blockc-wrapped.h"

#include <m_pd.h>

#include <ctype.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#if PD_FLOATSIZE != 32
#error "this object needs a Pd with 32-bit samples"
#endif

#ifdef _WIN32
#define EXPORTED __declspec(dllexport)
#else
#define EXPORTED __attribute__((visibility("default")))
#endif

enum { NOTE_ON = 0x90, CONTROL_CHANGE = 0xb0, PITCH_BEND = 0xe0, MOST_DATA = 127, MOST_BEND = 16383 };

static const BlockcWrappedPatch *const patch = &blockc_wrapped_patch;

// Pd hands no context to a constructor.
static t_class *object_class; // NOLINT(cppcoreguidelines-avoid-non-const-global-variables)

typedef struct Object {
    t_object header;
    t_float idle_input; // Pd's stand-in for a signal at the first inlet
    void *state;
    double *settings; // they outlive a change of rate, and wait while the rate is refused
    double rate;
    bool is_ready;    // `init` took the rate
    bool has_sounded; // until then a setting moves the start, and does not glide
    bool has_failed;
    t_sample **signals; // the inputs, then the outputs
    t_clock *complaint;
} Object;

static void start(Object *object, double rate) {
    for (int k = 0; object->is_ready && k < patch->param_count; k++)
        object->settings[k] = patch->get(object->state, k);
    object->rate = rate;
    object->has_sounded = false;
    object->is_ready = patch->init(object->state, rate) == 0;
    for (int k = 0; object->is_ready && k < patch->param_count; k++)
        patch->set(object->state, k, object->settings[k]);
    patch->reset(object->state);
}

static t_int *perform(t_int *words) {
    Object *const object = (Object *)words[1];
    const int fault = patch->process(object->state, (const t_sample *const *)object->signals,
                                     object->signals + patch->input_count, (int)words[2]);
    object->has_sounded = true;
    if (fault && object->is_ready && !object->has_failed) {
        object->has_failed = true;
        clock_delay(object->complaint, 0);
    }
    return words + 3;
}

static void complain(Object *object) {
    pd_error(object, "%s: a value stopped being finite, so the patch started again", blockc_wrapped_id);
}

static void add_to_dsp(Object *object, t_signal **signals) {
    const int count = patch->input_count + patch->output_count;
    if (!count)
        return;
    if ((double)signals[0]->s_sr != object->rate)
        start(object, signals[0]->s_sr);
    if (!object->is_ready)
        pd_error(object, "%s: the patch cannot run at %g Hz", blockc_wrapped_id, object->rate);
    for (int k = 0; k < count; k++)
        object->signals[k] = signals[k]->s_vec;
    object->has_failed = false;
    dsp_add(perform, 2, (t_int)object, (t_int)signals[0]->s_n);
}

static bool is_same_name(const char *a, const char *b) {
    for (; *a && tolower((unsigned char)*a) == tolower((unsigned char)*b); a++)
        b++;
    return !*a && !*b;
}

static int find_param(const char *name) {
    for (int k = 0; k < patch->param_count; k++)
        if (is_same_name(patch->param(k).name, name))
            return k;
    return -1;
}

static void reset(Object *object) {
    object->has_sounded = false;
    if (patch->reset(object->state) != 0 && object->is_ready)
        pd_error(object, "%s: the patch has no start with these settings", blockc_wrapped_id);
}

static void set_param(Object *object, int index, double value) {
    object->settings[index] = value;
    patch->set(object->state, index, value);
    if (!object->has_sounded && !patch->param(index).is_trigger)
        reset(object);
}

// With a number, or with nothing for a trigger.
static bool take_setting(Object *object, int index, int count, const t_atom *atoms) {
    if (index < 0)
        return false;
    const BlockcWrappedParam param = patch->param(index);
    if (count == 1 && atoms[0].a_type == A_FLOAT)
        set_param(object, index, blockc_wrapped_value(&param, atom_getfloat(atoms)));
    else if (count == 0 && param.is_trigger)
        set_param(object, index, param.initial);
    else
        return false;
    return true;
}

// By its name, or by its number from 0 on, for a name that Pd cannot spell.
static int param_of(const t_atom *atom) {
    if (atom->a_type == A_SYMBOL)
        return find_param(atom_getsymbol(atom)->s_name);
    const t_float number = atom_getfloat(atom);
    return number >= 0 && number < (t_float)patch->param_count ? (int)number : -1;
}

static bool take_named_setting(Object *object, int count, const t_atom *atoms) {
    return count > 0 && take_setting(object, param_of(atoms), count - 1, atoms + 1);
}

static int whole_up_to(const t_atom *atom, int most) {
    const t_float value = atom_getfloat(atom);
    return value >= (t_float)most ? most : value > 0 ? (int)(value + 0.5f) : 0;
}

static void send_midi(Object *object, int status, int first, int second) {
    const unsigned char message[] = {(unsigned char)status, (unsigned char)first, (unsigned char)second};
    object->has_sounded = true;
    patch->midi(object->state, message, sizeof message);
}

// The numbers come in the order of the outlets of [notein], [ctlin] and [bendin]. A channel may follow.
static bool take_midi(Object *object, const char *word, int count, const t_atom *atoms) {
    for (int k = 0; k < count; k++)
        if (atoms[k].a_type != A_FLOAT)
            return false;
    if ((strcmp(word, "note") == 0 || strcmp(word, "list") == 0) && count >= 2)
        send_midi(object, NOTE_ON, whole_up_to(atoms, MOST_DATA), whole_up_to(atoms + 1, MOST_DATA));
    else if (strcmp(word, "ctl") == 0 && count >= 2)
        send_midi(object, CONTROL_CHANGE, whole_up_to(atoms + 1, MOST_DATA), whole_up_to(atoms, MOST_DATA));
    else if (strcmp(word, "bend") == 0 && count >= 1)
        send_midi(object, PITCH_BEND, whole_up_to(atoms, MOST_BEND) % 128,
                  whole_up_to(atoms, MOST_BEND) / 128);
    else if (strcmp(word, "midi") == 0 && count == 3)
        send_midi(object, whole_up_to(atoms, 255), whole_up_to(atoms + 1, 255), whole_up_to(atoms + 2, 255));
    else
        return false;
    return true;
}

static void fire_triggers(Object *object) {
    for (int k = 0; k < patch->param_count; k++)
        take_setting(object, k, 0, NULL);
}

static void print_settings(const Object *object) {
    post("%s: latency %d frames", blockc_wrapped_id, patch->latency(object->state));
    for (int k = 0; k < patch->param_count; k++)
        post("  %s %g", patch->param(k).name,
             object->is_ready ? patch->get(object->state, k) : object->settings[k]);
}

static bool take_command(Object *object, const char *word) {
    if (strcmp(word, "bang") == 0)
        fire_triggers(object);
    else if (strcmp(word, "reset") == 0)
        reset(object);
    else if (strcmp(word, "print") == 0)
        print_settings(object);
    else
        return false;
    return true;
}

// All messages come here, so that a parameter can have the name of one of the object's own.
static void take_message(Object *object, t_symbol *selector, int count, t_atom *atoms) {
    const char *const word = selector->s_name;
    if (take_setting(object, find_param(word), count, atoms) ||
        (strcmp(word, "set") == 0 && take_named_setting(object, count, atoms)) ||
        (patch->takes_midi && take_midi(object, word, count, atoms)) ||
        (!count && take_command(object, word)))
        return;
    if (find_param(word) >= 0)
        pd_error(object, "%s: '%s' takes one number", blockc_wrapped_id, word);
    else
        pd_error(object, "%s: cannot use this '%s' message; 'print' lists the parameters", blockc_wrapped_id,
                 word);
}

static void free_object(Object *object) {
    clock_free(object->complaint);
    free(object->state);
    free(object->settings);
    free(object->signals);
}

// Each array has a spare place, since calloc may answer a size of 0 with NULL.
static bool allocate(Object *object) {
    object->complaint = clock_new(object, (t_method)complain);
    object->state = malloc(patch->state_bytes);
    object->settings = calloc((size_t)patch->param_count + 1, sizeof *object->settings);
    object->signals = calloc((size_t)patch->input_count + patch->output_count + 1, sizeof *object->signals);
    return object->state && object->settings && object->signals;
}

static void take_arguments(Object *object, int count, const t_atom *atoms) {
    for (int k = 0; k < count; k += 2)
        if (k + 1 == count || !take_named_setting(object, 2, atoms + k))
            pd_error(object, "%s: expected a parameter's name and a number from argument %d on",
                     blockc_wrapped_id, k + 1);
}

static void *new_object(t_symbol *name, int count, t_atom *atoms) {
    (void)name;
    Object *const object = (Object *)pd_new(object_class);
    if (!allocate(object)) {
        pd_free(&object->header.ob_pd);
        return NULL;
    }
    for (int k = 1; k < patch->input_count; k++)
        signalinlet_new(&object->header, 0);
    for (int k = 0; k < patch->output_count; k++)
        outlet_new(&object->header, &s_signal);
    for (int k = 0; k < patch->param_count; k++)
        object->settings[k] = patch->param(k).is_trigger ? 0 : patch->param(k).initial;
    start(object, sys_getsr());
    take_arguments(object, count, atoms);
    return object;
}

// t_method is the one function type that any other may be cast to without a warning.
EXPORTED void SETUP_FUNCTION(void) {
    object_class = class_new(gensym(blockc_wrapped_id), (t_newmethod)(t_method)new_object,
                             (t_method)free_object, sizeof(Object), CLASS_DEFAULT, A_GIMME, A_NULL);
    if (patch->input_count)
        class_domainsignalin(object_class, offsetof(Object, idle_input));
    class_addmethod(object_class, (t_method)add_to_dsp, gensym("dsp"), A_CANT, A_NULL);
    class_addanything(object_class, take_message);
}
