// The table of a root is a cache in front of its solver. It needs no range and no time at `init`, and holds
// only what was checked against the solver, which takes over wherever that failed and while a knob moves.
#include "emit/root.h"

#include "emit/expression.h"
#include "emit/iteration.h"
#include "emit/storage.h"

enum { TABLE_VALUES = 8 + 8192 };

static const char fitting_code[] =
    "/* A root as a function of x, in polynomial pieces that are fitted as they are needed. The sign,\n"
    "   four bits of the exponent and five of the mantissa choose a piece: seven coefficients, then\n"
    "   the middle of its range, negated if no polynomial is good enough there. The table's head has\n"
    "   a line for the smallest x. */\n"
    "enum { $_misses, $_peak, $_fitted_peak, $_reach, $_level, $_slope, $_head = 8, $_patience = 512 };\n"
    "typedef int $_solver(const $_state *self, double x, double *root);\n"
    "typedef union { double number; unsigned long long bits; } $_word;\n"
    "#define $_piece_of(table, x) ((table) + $_head + ((x).bits >> 63 << 12) + ((x).bits >> 44 & 0xff8))\n"
    "#define $_middle_of(x) (((x).bits >> 47 << 47) | 1ull << 46)\n"
    "\n"
    "static INLINE double $_polynomial(const double *c, double t) {\n"
    "    const double square = t * t;\n"
    "    return (c[0] + c[1] * t + square * (c[2] + c[3] * t)) +\n"
    "           square * square * (c[4] + c[5] * t + square * c[6]);\n"
    "}\n"
    "\n"
    "/* Interpolates at Chebyshev's nodes, and tries the result at both ends, where it errs most. */\n"
    "static SELDOM void $_fit_piece(const $_state *self, $_solver *solve, double *c,\n"
    "        double middle, double half, double root) {\n"
    "    static const double nodes[7] = {0, 0.4338837391175581, -0.4338837391175581, 0.7818314824680298,\n"
    "                                    -0.7818314824680298, 0.9749279121818236, -0.9749279121818236};\n"
    "    double t[7];\n"
    "    int has_failed = 0;\n"
    "    for (int k = 0; k < 7; k++) {\n"
    "        t[k] = nodes[k] * half;\n"
    "        has_failed |= solve(self, middle + t[k], &root);\n"
    "        c[k] = root;\n"
    "    }\n"
    "    for (int order = 1; order < 7; order++)\n"
    "        for (int k = 6; k >= order; k--) c[k] = (c[k] - c[k - 1]) / (t[k] - t[k - order]);\n"
    "    for (int order = 5; order > 0; order--)\n"
    "        for (int k = order; k < 6; k++) c[k] -= t[order] * c[k + 1];\n"
    "    for (int side = -1; side <= 1; side += 2) {\n"
    "        has_failed |= solve(self, middle + side * half, &root);\n"
    "        has_failed |= !(fabs($_polynomial(c, side * half) - root) <= 1e-10 * fabs(root));\n"
    "    }\n"
    "    c[7] = has_failed ? -middle : middle;\n"
    "}\n"
    "\n"
    "static SELDOM void $_fit_line(const $_state *self, $_solver *solve, double *table) {\n"
    "    double level = 0, reach = 1e-6 * table[$_peak];\n"
    "    table[$_fitted_peak] = table[$_peak] + 1e-300;\n"
    "    if (solve(self, 0, &level)) return;\n"
    "    for (int tries = 0; tries < 4; tries++, reach /= 32) {\n"
    "        double above = level, below = level, between = level;\n"
    "        if (solve(self, reach, &above) | solve(self, -reach, &below) | solve(self, reach / 2, "
    "&between))\n"
    "            return;\n"
    "        const double bend = fabs(above + below - 2 * level) + fabs(above + level - 2 * between);\n"
    "        if (!(bend <= 1e-9 * fabs(above - below) + 1e-14 * fabs(level))) continue;\n"
    "        table[$_reach] = reach + 1e-300;\n"
    "        table[$_level] = level;\n"
    "        table[$_slope] = (above - below) / (2 * reach + 1e-300);\n"
    "        return;\n"
    "    }\n"
    "}\n"
    "\n";

static const char look_up_code[] =
    "/* Solves the equation. Once the knobs have rested, every fourth call also adds to the table. */\n"
    "static NOINLINE int $_root_by_solver(const $_state *self, $_solver *solve, double *table,\n"
    "        double x, double *root) {\n"
    "    const int has_failed = solve(self, x, root);\n"
    "    if (has_failed || !(fabs(x) < 1e30)) return has_failed;\n"
    "    if (fabs(x) > table[$_peak]) table[$_peak] = fabs(x);\n"
    "    if (++table[$_misses] < $_patience + 4) return 0;\n"
    "    table[$_misses] = $_patience;\n"
    "    $_word key, middle, edge;\n"
    "    key.number = x;\n"
    "    middle.bits = $_middle_of(key);\n"
    "    edge.bits = key.bits >> 47 << 47;\n"
    "    double *const piece = $_piece_of(table, key);\n"
    "    if (table[$_peak] >= 16 * table[$_fitted_peak]) $_fit_line(self, solve, table);\n"
    "    else if (fabs(x) > 1e-30 && piece[7] != -middle.number)\n"
    "        $_fit_piece(self, solve, piece, middle.number, middle.number - edge.number, *root);\n"
    "    return 0;\n"
    "}\n"
    "\n"
    "static INLINE double $_root(const $_state *self, $_solver *solve, double *table,\n"
    "        double x, double guess, double *has_failed) {\n"
    "    $_word key, middle, tag;\n"
    "    key.number = x;\n"
    "    middle.bits = $_middle_of(key);\n"
    "    const double *const piece = $_piece_of(table, key);\n"
    "    tag.number = piece[7];\n"
    "    if (USUALLY(tag.bits == middle.bits)) return $_polynomial(piece, x - middle.number);\n"
    "    if (fabs(x) < table[$_reach]) return table[$_level] + table[$_slope] * x;\n"
    "    double root = guess;\n"
    "    *has_failed = $_root_by_solver(self, solve, table, x, &root);\n"
    "    return root;\n"
    "}\n"
    "\n"
    "static INLINE void $_forget_roots(double *table) {\n"
    "    memset(table, 0, (table[$_misses] < $_patience ? $_head : $_head + 8192) * sizeof(double));\n"
    "}\n"
    "\n";

static size_t number_of(const Writer *writer, const Expr *closed) {
    size_t index = 0;
    while (writer->plan->tabled_roots.items[index] != closed)
        index++;
    return index + 1;
}

static void write_solver(Writer *writer, const Expr *closed, size_t number) {
    Symbol *const key = symbol_of(writer, value_of(writer->plan, closed)->table_key);
    const Body outer = begin_function(writer);
    key->argument = "x";
    const char *const *const results = write_iteration(writer, closed, "*root");
    key->argument = NULL;
    line(writer, "*root = %s;", results[0]);
    line(writer, "return %s != 0;", results[1]);
    end_function(
        writer, outer, NULL,
        FORMAT(writer, "static int $_solve%zu(const $_state *self, double x, double *root)", number));
    symbol_of(writer, closed)->copy =
        add_field(writer, SECTION_MEMORY, FIELD_REAL, FORMAT(writer, "roots%zu", number), TABLE_VALUES);
}

void write_root_solvers(Writer *writer) {
    if (writer->plan->tabled_roots.count)
        text_printf(&writer->functions, "%s%s", fitting_code, look_up_code);
    FOR_EACH (Expr, closed, writer->plan->tabled_roots)
        write_solver(writer, closed, closed_index + 1);
}

void write_root_expiry(Writer *writer) {
    FOR_EACH (Expr, closed, writer->plan->tabled_roots) {
        const ExprList inputs = ir_inputs(writer->ir, closed);
        uint32_t params = 0;
        FOR_EACH (Expr, input, inputs)
            params |= value_of(writer->plan, input)->params;
        if (params)
            line(writer, "if (self->control.changed & 0x%xu) $_forget_roots(%s);", params,
                 symbol_of(writer, closed)->copy);
    }
}

void define_tabled_root(Writer *writer, const Expr *closed) {
    const char **const results = NEW_ARRAY(writer->context, const char *, 2);
    results[0] = fresh_name(writer, closed->origin, "root");
    results[1] = fresh_name(writer, closed->origin, "has failed");
    line(writer, "double %s = 0;", results[1]);
    line(writer, "const double %s = $_root(self, $_solve%zu, %s, %s, %s, &%s);", results[0],
         number_of(writer, closed), symbol_of(writer, closed)->copy,
         read_value(writer, value_of(writer->plan, closed)->table_key).text,
         read_value(writer, closed->operands[0]).text, results[1]);
    symbol_of(writer, closed)->variables = results;
}
