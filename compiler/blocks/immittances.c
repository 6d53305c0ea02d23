// One-ports given by a transfer function, each as a single port however high its order.
#include "blocks/column.h"
#include "blocks/families.h"
#include "blocks/filter.h"
#include "blocks/k_nodes.h"
#include "blocks/passivity.h"

#include <math.h>

typedef enum Kind { KIND_IMPEDANCE, KIND_ADMITTANCE } Kind;
enum { B0, B1, B2, A0, A1, A2, SECTION_TERMS };
enum { MOST_SCALAR_SECTIONS = 4, HIGHEST_ANALOG_ORDER = 32 };

// A transfer function from `x` to `y` within one frame: `of_y y - of_x x = memory`.
typedef struct Relation {
    Expr *of_y, *of_x, *memory;
} Relation;

typedef struct Signals {
    Expr *x, *y;
} Signals;

static ExprList new_list(Ir *ir, size_t count) {
    const ExprList list = {NEW_ARRAY(ir->context, Expr *, count), count, count};
    for (size_t k = 0; k < count; k++)
        list.items[k] = ir_constant(ir, 0);
    return list;
}

static ExprList list_of(Ir *ir, Expr *only) {
    const ExprList list = new_list(ir, 1);
    list.items[0] = only;
    return list;
}

// `list` followed by zeros, or after them.
static ExprList padded(Ir *ir, ExprList list, size_t count, bool is_at_end) {
    const ExprList result = new_list(ir, count);
    for (size_t k = 0; k < list.count; k++)
        result.items[is_at_end ? count - list.count + k : k] = list.items[k];
    return result;
}

static Relation direct_form(Ir *ir, Ratio ratio, Signals signals) {
    return (Relation){ratio.bottom.items[0], ratio.top.items[0],
                      filter_memory(ir, ratio.top, ratio.bottom, signals.x, signals.y)};
}

// ---- Powers of z⁻¹

static Ratio read_digital(Call *call) {
    const Ratio ratio = {as_signals(call, argument(call, "bs")), denominator_argument(call, "as")};
    return ratio.bottom.count ? ratio : (Ratio){ratio.top, list_of(call->ir, ir_constant(call->ir, 1))};
}

static Relation from_ratio(Call *call, Ratio ratio, Signals signals) {
    check_passive_sum(call, &ratio, 1);
    return direct_form(call->ir, ratio, signals);
}

// ---- Summed sections

static Expr *section_term(Ir *ir, Expr *const *cells, size_t width, size_t column) {
    Expr **const lanes = NEW_ARRAY(ir->context, Expr *, width);
    for (size_t k = 0; k < width; k++)
        lanes[k] = ir_div(ir, cells[k * SECTION_TERMS + column], cells[k * SECTION_TERMS + A0]);
    return pack_column(ir, lanes, width);
}

// Adds `width` sections, one in each lane. `past` is the input now, and one and two frames ago.
static void add_sections(Ir *ir, Relation *sum, Expr *const *cells, size_t width, Expr *const *past) {
    State *const latest = ir_state(ir, "section", width);
    Expr *const history[SECTION_TERMS] = {
        [B1] = past[1], past[2], [A1] = latest->value, ir_previous(ir, "older", latest->value)};
    Expr *memory = ir_constant(ir, 0);
    for (size_t column = SECTION_TERMS; column-- > 0;)
        if (history[column])
            memory = ir_binary(ir, column > A0 ? OP_SUB : OP_ADD, memory,
                               ir_mul(ir, section_term(ir, cells, width, column), history[column]));
    Expr *const direct = section_term(ir, cells, width, B0);
    latest->next = ir_add(ir, memory, ir_mul(ir, direct, past[0]));
    sum->of_x = ir_add(ir, sum->of_x, ir_sum(ir, direct, width));
    sum->memory = ir_add(ir, sum->memory, ir_sum(ir, memory, width));
}

static SignalMatrix read_sections(Call *call) {
    const SignalMatrix table = as_matrix(call, argument(call, "sections"), SECTION_TERMS);
    Ratio *const ratios = NEW_ARRAY(call->context, Ratio, table.rows);
    for (size_t row = 0; row < table.rows; row++) {
        Expr **const cells = table.cells + row * SECTION_TERMS;
        if (ir_is(cells[A0], 0))
            fail_argument(call, argument(call, "sections"),
                          "has an a0 of 0 in row %zu\nA row is (b0 b1 b2 a0 a1 a2).", row + 1);
        ratios[row] = (Ratio){{.items = cells, .count = A0}, {.items = cells + A0, .count = A0}};
    }
    check_passive_sum(call, ratios, table.rows);
    return table;
}

static Relation from_sections(Call *call, Signals signals) {
    Ir *const ir = call->ir;
    const SignalMatrix table = read_sections(call);
    Expr *past[] = {signals.x, ir_previous(ir, "x", signals.x), NULL};
    past[2] = ir_previous(ir, "x", past[1]);
    Relation sum = {ir_constant(ir, 1), ir_constant(ir, 0), ir_constant(ir, 0)};
    const size_t width = table.rows > MOST_SCALAR_SECTIONS ? table.rows : 1;
    for (size_t row = 0; row < table.rows; row += width)
        add_sections(ir, &sum, table.cells + row * SECTION_TERMS, width, past);
    return sum;
}

// ---- Powers of s

static ExprList read_polynomial(Call *call, const char *name) {
    ExprList terms = as_signals(call, argument(call, name));
    for (; terms.count > 1 && ir_is(terms.items[0], 0); terms.count--)
        terms.items++;
    if (terms.count > HIGHEST_ANALOG_ORDER + 1)
        fail_argument(call, argument(call, name),
                      "is of order %zu, but the limit is %d\n"
                      "Split it into several ports, and join them with .ser or .par.",
                      terms.count - 1, HIGHEST_ANALOG_ORDER);
    return terms;
}

// A power of s that both share would be a pole that nothing damps.
static Ratio read_analog(Call *call) {
    Ir *const ir = call->ir;
    ExprList top = read_polynomial(call, "num");
    ExprList bottom =
        has_argument(call, "den") ? read_polynomial(call, "den") : list_of(ir, ir_constant(ir, 1));
    if (bottom.count == 1 && ir_is(bottom.items[0], 0))
        fail_argument(call, argument(call, "den"), "must not be 0");
    for (; top.count > 1 && ir_is(top.items[top.count - 1], 0) && ir_is(bottom.items[bottom.count - 1], 0);
         top.count--)
        bottom.count--;
    const size_t count = top.count > bottom.count ? top.count : bottom.count;
    return (Ratio){padded(ir, top, count, true), padded(ir, bottom, count, true)};
}

// The h of 1/s = h (1 + z⁻¹)/(1 - z⁻¹).
static Expr *read_half_step(Call *call) {
    Ir *const ir = call->ir;
    Expr *const half_frame = ir_div(ir, ir_constant(ir, 0.5), ir_srate(ir));
    if (!has_argument(call, "prewarp"))
        return half_frame;
    Expr *const omega = ir_scale(ir, 2 * M_PI, signal_argument(call, "prewarp"));
    Expr *const angle = ir_mul(ir, omega, half_frame);
    Expr *const is_in_band =
        ir_mul(ir, ir_less(ir, ir_constant(ir, 0), angle), ir_less(ir, angle, ir_constant(ir, M_PI / 2)));
    require_argument(call, argument(call, "prewarp"), is_in_band, "between 0 and half the sample rate");
    Expr *const held = ir_clamp(ir, angle, ir_constant(ir, 1e-12), ir_constant(ir, M_PI / 2 - 1e-9));
    return ir_mul(ir, half_frame, ir_div(ir, ir_unary(ir, OP_TAN, held), held));
}

// Term k times h to the k: a polynomial in q = (1 + z⁻¹)/(1 - z⁻¹), in rising powers.
static ExprList in_integrals(Ir *ir, ExprList terms, Expr *half_step) {
    const ExprList scaled = new_list(ir, terms.count);
    Expr *power = ir_constant(ir, 1);
    for (size_t k = 0; k < terms.count; k++, power = ir_mul(ir, power, half_step))
        scaled.items[k] = ir_mul(ir, terms.items[k], power);
    return scaled;
}

// That polynomial times (1 - z⁻¹) to its order, by Horner's rule.
static ExprList in_delays(Ir *ir, ExprList terms) {
    const ExprList result = new_list(ir, terms.count);
    double binomials[HIGHEST_ANALOG_ORDER + 1] = {1};
    for (size_t order = 0; order < terms.count; order++) {
        for (size_t k = order; k > 0; k--) {
            result.items[k] = ir_sub(ir, result.items[k], result.items[k - 1]);
            binomials[k] += binomials[k - 1];
        }
        for (size_t k = 0; k <= order; k++)
            result.items[k] = ir_add(ir, result.items[k], ir_scale(ir, binomials[k], terms.items[order]));
    }
    return result;
}

// A chain of trapezoidal integrators. Unlike the direct form, it stays accurate with many poles near z = 1.
static Expr *integrated_memory(Ir *ir, Ratio ratio, Signals signals) {
    Expr *integral = ir_constant(ir, 0);
    Expr *memory = ir_constant(ir, 0);
    for (size_t k = ratio.top.count - 1; k > 0; k--) {
        Expr *const of_x = ir_mul(ir, ratio.top.items[k], signals.x);
        Expr *const input =
            ir_add(ir, integral, ir_sub(ir, of_x, ir_mul(ir, ratio.bottom.items[k], signals.y)));
        State *const state = ir_state(ir, "integral", 1);
        state->next = ir_add(ir, state->value, ir_scale(ir, 2, input));
        integral = ir_add(ir, input, state->value);
        memory = ir_add(ir, memory, state->value);
    }
    return memory;
}

// Live coefficients act as in the direct form. For fixed ones the two forms agree, and the better one runs.
static Relation from_analog(Call *call, Signals signals) {
    Ir *const ir = call->ir;
    const Ratio analog = read_analog(call);
    check_passive_analog(call, analog);
    Expr *const half_step = read_half_step(call);
    const Ratio scaled = {in_integrals(ir, analog.top, half_step),
                          in_integrals(ir, analog.bottom, half_step)};
    Relation relation =
        direct_form(ir, (Ratio){in_delays(ir, scaled.top), in_delays(ir, scaled.bottom)}, signals);
    Expr *const is_live = ir_varies(ir, ir_pack(ir, (Expr *[]){relation.of_x, relation.of_y}, 2));
    relation.memory = ir_select(ir, is_live, relation.memory, integrated_memory(ir, scaled, signals));
    return relation;
}

// ---- The blocks

static const char *plain_key(const Call *call) {
    return call->variant == KIND_IMPEDANCE ? "impedance" : "admittance";
}

static void refuse_without(Call *call, const char *key, const char *needed) {
    if (has_argument(call, key) && !has_argument(call, needed))
        fail_argument(call, argument(call, key), "needs :%s beside it", needed);
}

static void check_one_form(Call *call) {
    refuse_without(call, "as", "bs");
    refuse_without(call, "den", "num");
    refuse_without(call, "prewarp", "num");
    const char *const forms[] = {plain_key(call), "bs", "sections", "num"};
    const char *given = NULL;
    for (size_t k = 0; k < COUNT_OF(forms); k++) {
        if (given && has_argument(call, forms[k]))
            fail_argument(call, argument(call, forms[k]), "cannot be given together with `%s`", given);
        given = has_argument(call, forms[k]) ? forms[k] : given;
    }
    if (!given)
        fail(call->context, call->span,
             "%s needs its law\nGive it :%s, :bs and :as, :sections, or :num and :den.", call_name(call),
             plain_key(call));
}

static Relation read_relation(Call *call, Signals signals) {
    Ir *const ir = call->ir;
    if (has_argument(call, "bs"))
        return from_ratio(call, read_digital(call), signals);
    if (has_argument(call, "sections"))
        return from_sections(call, signals);
    if (has_argument(call, "num"))
        return from_analog(call, signals);
    const ExprList value = list_of(ir, signal_argument(call, plain_key(call)));
    return from_ratio(call, (Ratio){value, list_of(ir, ir_constant(ir, 1))}, signals);
}

static Value build_immittance(Call *call) {
    Ir *const ir = call->ir;
    check_one_form(call);
    const bool is_k_port = as_choice(call, argument(call, "type"), CHOICES("W", "K"));
    const bool is_impedance = call->variant == KIND_IMPEDANCE;
    Element *const element = model_linear(call->model, DOMAIN_ANY, 1);
    const PortPair pair = element->ports[0]->fed_back;
    const Relation relation =
        read_relation(call, is_impedance ? (Signals){pair.i, pair.v} : (Signals){pair.v, pair.i});
    Equation *const equation = element->equations;
    *(is_impedance ? equation->a : equation->b) = relation.of_y;
    *(is_impedance ? equation->b : equation->a) = ir_neg(ir, relation.of_x);
    equation->c = relation.memory;
    if (is_k_port && ir_is(relation.memory, 0))
        add_k_port(call, element->ports[0], ir_neg(ir, ir_div(ir, *equation->a, *equation->b)), NULL);
    return add_port(call, element->ports[0]);
}

// As an impedance, (A + B)/(A - B).
static void check_reflectance(Call *call, Ratio reflectance) {
    Ir *const ir = call->ir;
    const size_t count =
        reflectance.top.count > reflectance.bottom.count ? reflectance.top.count : reflectance.bottom.count;
    const Ratio impedance = {padded(ir, reflectance.bottom, count, false),
                             padded(ir, reflectance.bottom, count, false)};
    for (size_t k = 0; k < reflectance.top.count; k++) {
        impedance.top.items[k] = ir_add(ir, impedance.top.items[k], reflectance.top.items[k]);
        impedance.bottom.items[k] = ir_sub(ir, impedance.bottom.items[k], reflectance.top.items[k]);
    }
    check_passive_sum(call, &impedance, 1);
}

static Value build_reflector(Call *call) {
    Ir *const ir = call->ir;
    Expr *const impedance = signal_argument(call, "z");
    require_argument(call, argument(call, "z"), ir_less(ir, ir_constant(ir, 0), impedance), "above 0");
    const Ratio ratio = read_digital(call);
    check_reflectance(call, ratio);
    Element *const element = model_linear(call->model, DOMAIN_ANY, 1);
    const PortPair pair = element->ports[0]->fed_back;
    Expr *const drop = ir_mul(ir, impedance, pair.i);
    Expr *const incident = ir_add(ir, pair.v, drop);
    const Relation relation = direct_form(ir, ratio, (Signals){incident, ir_sub(ir, pair.v, drop)});
    *element->equations->a = ir_sub(ir, relation.of_y, relation.of_x);
    *element->equations->b = ir_neg(ir, ir_mul(ir, impedance, ir_add(ir, relation.of_y, relation.of_x)));
    element->equations->c = relation.memory;
    return add_port(call, element->ports[0]);
}

#define FORM_KEYS " bs as sections num den prewarp (type 'W)"

static const Primitive primitives[] = {
    {".z", "&key impedance" FORM_KEYS,
     "The port `v = Z i`. Z is a plain `impedance`; or `bs` over `as`, in powers of z⁻¹, which may be a "
     "measured response of thousands of taps; or the sum of `sections`, rows of `(b0 b1 b2 a0 a1 a2)`; "
     "or `num` over `den` in falling powers of s, by the bilinear transform, which is exact at `prewarp` Hz. "
     "One that is not positive real gets a warning. `:type 'K` lets a plain one be part of a K-node.",
     .build = build_immittance, .variant = KIND_IMPEDANCE},
    {".y", "&key admittance" FORM_KEYS, "The port `i = Y v`, with Y given as Z is for `.z`.",
     .build = build_immittance, .variant = KIND_ADMITTANCE},
    {".reflector", "z &key bs as",
     "A port given by what it reflects into a line of impedance `z`: `v - z i = H (v + z i)`, "
     "where H is `bs` over `as`, in powers of z⁻¹. A gain above 1 gets a warning.",
     .build = build_reflector},
};

const Family immittance_family = {"Immittances", primitives, COUNT_OF(primitives)};
