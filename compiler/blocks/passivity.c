// Tests whether an immittance is positive real.
//
// B/A is positive real if its real part is nowhere negative on the unit circle and, loaded with a resistor,
// it is stable: A + k B has no root outside the circle. The second test also finds a negative capacitor,
// whose real part is 0. The first is a search, over a grid and then around each dip in it.
#include "blocks/passivity.h"

#include "blocks/estimate.h"
#include "support/text.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

enum {
    LEAST_POINTS = 256,
    POINTS_PER_TERM = 8,
    MOST_WORK = 4000000,
    NARROWINGS = 24,
    MOST_TESTED_ORDER = 4096,
    WORK_PER_POINT = 40,     // beside one for each term
    PATCH_WORK = 1000000000, // a few seconds
};
// What rounding may do to the real part, as a share of the terms; and to the radius of a root.
#define REAL_SLACK 1e-12
#define ROOT_SLACK 1e-7

typedef struct Polynomial {
    double *terms;
    size_t count;
} Polynomial;

typedef struct Section {
    Polynomial top, bottom;
} Section;

typedef LIST(double) Numbers;

// What all the tests in a patch share, so that thousands of them take bounded time and the memory of one.
typedef struct Bench {
    Numbers angles, margins;
    size_t work;
    bool has_given_up;
} Bench;

typedef struct Subject {
    Context *context;
    Bench *bench;
    Estimator *estimator;
    Ratio *ratios;
    Section *sections;
    size_t count;
    bool is_analog;
    const char *name;
    Span span;
    double radius;     // of the circle that is searched
    double analog_hz;  // the frequency that the bilinear transform puts at a quarter of the rate
    size_t term_count; // in all sections
} Subject;

static double size_of(Polynomial polynomial) {
    double sum = 0;
    for (size_t k = 0; k < polynomial.count; k++)
        sum += fabs(polynomial.terms[k]);
    return sum;
}

static double complex value_at(Polynomial polynomial, double complex delay) {
    double complex sum = 0;
    for (size_t k = polynomial.count; k-- > 0;)
        sum = sum * delay + polynomial.terms[k];
    return sum;
}

// The real part with the benefit of the doubt. Of a lone section it is left multiplied by |A|², which keeps
// the sign and smooths out the resonances.
static double margin_at(const Subject *subject, double angle) {
    const double complex delay = cexp(-I * angle) / subject->radius;
    subject->bench->work += WORK_PER_POINT * subject->count + subject->term_count;
    double margin = 0;
    for (const Section *section = subject->sections; section != subject->sections + subject->count;
         section++) {
        const double complex top = value_at(section->top, delay);
        const double complex bottom = value_at(section->bottom, delay);
        const double doubt = cabs(top) * size_of(section->bottom) + cabs(bottom) * size_of(section->top);
        const double real = creal(top * conj(bottom)) + REAL_SLACK * doubt;
        margin += subject->count == 1 ? real : real / creal(bottom * conj(bottom));
    }
    return margin;
}

static double deepest_between(const Subject *subject, double low, double high) {
    for (int round = 0; round < NARROWINGS; round++) {
        const double third = (high - low) / 3;
        if (margin_at(subject, low + third) < margin_at(subject, high - third))
            high -= third;
        else
            low += third;
    }
    return (low + high) / 2;
}

// A sharp resonance is far narrower than the grid.
static void add_resonance(Context *context, Numbers *angles, Polynomial bottom) {
    const double radius = bottom.count == 3 ? sqrt(bottom.terms[2] / bottom.terms[0]) : NAN;
    const double centre = bottom.count == 3 ? acos(-bottom.terms[1] / (2 * radius * bottom.terms[0])) : NAN;
    for (int step = -2; step <= 2 && !isnan(centre); step++)
        LIST_PUSH(context, *angles, fmin(fabs(centre + step * (fabs(1 - radius) + ROOT_SLACK)), M_PI));
}

static int compare_angles(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

// Even steps, and steps that crowd towards both ends.
static Numbers grid_for(const Subject *subject) {
    const size_t affordable = LEAST_POINTS + MOST_WORK / subject->term_count;
    const size_t wanted = LEAST_POINTS + POINTS_PER_TERM * subject->term_count;
    const size_t points = wanted < affordable ? wanted : affordable;
    Numbers angles = subject->bench->angles;
    angles.count = 0;
    for (size_t k = 0; k <= points; k++)
        LIST_PUSH(subject->context, angles, M_PI * (double)k / (double)points);
    for (int k = -LEAST_POINTS / 2; k < LEAST_POINTS / 2; k++)
        LIST_PUSH(subject->context, angles, 2 * atan(exp(24 * (k + 0.5) / LEAST_POINTS)));
    for (size_t k = 0; k < subject->count && k < affordable; k++)
        add_resonance(subject->context, &angles, subject->sections[k].bottom);
    qsort(angles.items, angles.count, sizeof(double), compare_angles);
    return subject->bench->angles = angles;
}

// Where the real part is most negative, or NAN if it is nowhere.
static double active_angle(const Subject *subject) {
    const Numbers angles = grid_for(subject);
    while (subject->bench->margins.count < angles.count)
        LIST_PUSH(subject->context, subject->bench->margins, 0);
    double *const margins = subject->bench->margins.items;
    size_t worst = 0;
    for (size_t k = 0; k < angles.count; k++) {
        margins[k] = margin_at(subject, angles.items[k]);
        worst = margins[k] < margins[worst] ? k : worst;
    }
    if (margins[worst] < 0)
        return angles.items[worst];
    size_t dips_left = 1 + MOST_WORK / (subject->term_count * 2 * NARROWINGS);
    for (size_t k = 1; k + 1 < angles.count && dips_left; k++) {
        if (margins[k] >= margins[k - 1] || margins[k] > margins[k + 1])
            continue;
        dips_left--;
        const double angle = deepest_between(subject, angles.items[k - 1], angles.items[k + 1]);
        if (margin_at(subject, angle) < 0)
            return angle;
    }
    return NAN;
}

// The Schur-Cohn test of `bottom + load top`, on a circle a little wider than the unit circle.
static bool is_stable(const Subject *subject, Section section, double load) {
    const size_t count =
        load > 0 && section.top.count > section.bottom.count ? section.top.count : section.bottom.count;
    if (section.bottom.count == 1 || count > MOST_TESTED_ORDER)
        return true;
    subject->bench->work += count * count;
    long double *const terms = NEW_ARRAY(subject->context, long double, count);
    for (size_t k = 0; k < count; k++) {
        terms[k] = k < section.bottom.count ? section.bottom.terms[k] : 0;
        terms[k] += k < section.top.count ? load * section.top.terms[k] : 0;
        terms[k] /= powl(1 + ROOT_SLACK, (long double)k);
    }
    for (size_t last = count - 1; last > 0; last--) {
        const long double reflection = terms[last] / terms[0];
        if (fabsl(reflection) > 1)
            return false;
        for (size_t low = 0, high = last; low <= high && high > 0; low++, high--) {
            const long double kept = terms[low];
            terms[low] -= reflection * terms[high];
            terms[high] -= low < high ? reflection * kept : 0;
        }
    }
    return true;
}

static bool are_stable(const Subject *subject) {
    for (const Section *section = subject->sections; section != subject->sections + subject->count;
         section++) {
        const double top_size = size_of(section->top);
        const double load = subject->count == 1 && top_size > 0 ? size_of(section->bottom) / top_size : 0;
        if (!is_stable(subject, *section, load))
            return false;
    }
    return true;
}

static Polynomial numbers_of(const Subject *subject, ExprList signals) {
    const Polynomial numbers = {NEW_ARRAY(subject->context, double, signals.count), signals.count};
    for (size_t k = 0; k < signals.count; k++)
        numbers.terms[k] = estimate(subject->estimator, signals.items[k]).value;
    return numbers;
}

// The geometric mean of the roots that are neither 0 nor infinite, as a sum of logarithms and their number.
static void weigh_roots(Polynomial analog, double *logarithm, size_t *count) {
    size_t first = 0;
    size_t last = analog.count - 1;
    while (first < last && analog.terms[first] == 0)
        first++;
    while (first < last && analog.terms[last] == 0)
        last--;
    *logarithm += first < last ? log(fabs(analog.terms[last] / analog.terms[first])) : 0;
    *count += last - first;
}

// With s = scale (1 - z⁻¹)/(1 + z⁻¹), by Horner's rule.
static Polynomial bilinear(Context *context, Polynomial analog, double scale) {
    const Polynomial digital = {NEW_ARRAY(context, double, analog.count), analog.count};
    double *const binomials = NEW_ARRAY(context, double, analog.count);
    binomials[0] = 1;
    for (size_t order = 0; order < analog.count; order++) {
        for (size_t k = order; k > 0; k--) {
            digital.terms[k] -= digital.terms[k - 1];
            binomials[k] += binomials[k - 1];
        }
        for (size_t k = 0; k <= order; k++)
            digital.terms[k] += analog.terms[order] * pow(scale, -(double)order) * binomials[k];
    }
    return digital;
}

// Any bilinear transform keeps the property. The one centred on the roots is the best conditioned.
static void make_digital(Subject *subject) {
    Section *const section = subject->sections;
    double logarithm = 0;
    size_t count = 0;
    weigh_roots(section->top, &logarithm, &count);
    weigh_roots(section->bottom, &logarithm, &count);
    const double scale = count ? exp(logarithm / (double)count) : 1;
    section->top = bilinear(subject->context, section->top, scale);
    section->bottom = bilinear(subject->context, section->bottom, scale);
    subject->analog_hz = scale / (2 * M_PI);
}

static const char *fault_of(const Subject *subject) {
    const Section *const first = subject->sections;
    if (subject->term_count == 2)
        return first->top.terms[0] * first->bottom.terms[0] < 0 ? "it is negative" : NULL;
    const double angle = active_angle(subject);
    if (isnan(angle))
        return are_stable(subject) ? NULL : "it is unstable, or stores negative energy";
    if (!subject->is_analog)
        return format_string(subject->context, "it gives out energy at %.3g times the sample rate",
                             angle / (2 * M_PI));
    return angle == M_PI ? "it gives out energy at high frequencies"
                         : format_string(subject->context, "it gives out energy at %.4g Hz",
                                         subject->analog_hz * tan(angle / 2));
}

static bool is_affordable(const Subject *subject) {
    Bench *const bench = subject->bench;
    if (bench->work > PATCH_WORK && !bench->has_given_up) {
        note(subject->context, subject->span,
             "this %s and those after it are not tested for being positive real: there are too many",
             subject->name);
        bench->has_given_up = true;
    }
    return !bench->has_given_up;
}

static void check(Model *model, void *data) {
    (void)model;
    Subject *const subject = data;
    if (!is_affordable(subject))
        return;
    subject->sections = NEW_ARRAY(subject->context, Section, subject->count);
    for (size_t k = 0; k < subject->count; k++) {
        const Ratio ratio = subject->ratios[k];
        subject->sections[k] = (Section){numbers_of(subject, ratio.top), numbers_of(subject, ratio.bottom)};
        subject->term_count += ratio.top.count + ratio.bottom.count;
    }
    if (subject->is_analog)
        make_digital(subject);
    const char *const fault = fault_of(subject);
    if (fault)
        warn(subject->context, subject->span,
             "this %s is not positive real: %s\n"
             "It is not passive, so the network around it may blow up. Check the signs and the order of the "
             "coefficients, or add resistance.",
             subject->name, fault);
}

// The library's blocks are passive as a whole, even where a part of one is not.
static void defer_check(Call *call, const Ratio *ratios, size_t count, bool is_analog) {
    if (call->is_from_library)
        return;
    Subject *const subject = NEW(call->context, Subject);
    *subject = (Subject){.context = call->context,
                         .bench = shared_state(call, "passivity", sizeof(Bench)),
                         .estimator = shared_estimator(call),
                         .ratios = NEW_ARRAY(call->context, Ratio, count),
                         .count = count,
                         .is_analog = is_analog,
                         .name = call_name(call),
                         .span = call->span};
    subject->radius = count == 1 ? 1 : 1 + ROOT_SLACK; // a sum is searched clear of its lossless poles
    for (size_t k = 0; k < count; k++)
        subject->ratios[k] = ratios[k];
    defer(call, check, subject);
}

void check_passive_sum(Call *call, const Ratio *sections, size_t count) {
    defer_check(call, sections, count, false);
}

void check_passive_analog(Call *call, Ratio ratio) {
    defer_check(call, &ratio, 1, true);
}
