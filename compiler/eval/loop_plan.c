// Reads the little language of `loop`.
#include "eval/loop_plan.h"

#include "eval/scope.h"

#include <string.h>

typedef struct Planner {
    Interpreter *interpreter;
    LoopPlan *plan;
    Forms forms;
    size_t next;
} Planner;

// Loop words may be written as keywords too.
static bool take_word(Planner *planner, const char *word) {
    const Form *const form =
        planner->next < planner->forms.count ? planner->forms.items[planner->next] : NULL;
    if (!form || form->kind != FORM_SYMBOL ||
        strcmp(form->symbol->name + is_keyword(form->symbol), word) != 0)
        return false;
    planner->next++;
    return true;
}

static _Noreturn void fail_expecting(const Planner *planner, const char *wanted) {
    Interpreter *const interpreter = planner->interpreter;
    const bool has_ended = planner->next == planner->forms.count;
    const Form *const form = planner->forms.items[planner->next - has_ended];
    fail_at(interpreter, form->span,
            "`loop` expects %s %s `%s`\nFor example: (loop for k from 1 to 8 collect (* k k)).", wanted,
            has_ended ? "after" : "in place of", form_spelling(interpreter->context, form));
}

static const Form *take_form(Planner *planner) {
    if (planner->next == planner->forms.count)
        fail_expecting(planner, "more");
    return planner->forms.items[planner->next++];
}

static Clause *new_clause(Planner *planner, ClauseKind kind) {
    Clause *const clause = NEW(planner->interpreter->context, Clause);
    clause->kind = kind;
    clause->word = planner->forms.items[planner->next - 1];
    return clause;
}

static Clause *clause_with_form(Planner *planner, ClauseKind kind) {
    Clause *const clause = new_clause(planner, kind);
    clause->first = take_form(planner);
    return clause;
}

static Clause *read_body(Planner *planner) {
    Clause *const clause = new_clause(planner, CLAUSE_DO);
    const size_t first = planner->next;
    while (planner->next < planner->forms.count && planner->forms.items[planner->next]->kind == FORM_LIST)
        planner->next++;
    if (planner->next == first)
        fail_expecting(planner, "a form in parentheses");
    clause->body = (Forms){planner->forms.items + first, planner->next - first};
    return clause;
}

static bool read_range_part(Planner *planner, Clause *clause) {
    static const struct {
        const char *word;
        bool is_limit, is_downward, excludes_limit;
    } parts[] = {{"from", false, false, false},    {"upfrom", false, false, false},
                 {"downfrom", false, true, false}, {"to", true, false, false},
                 {"upto", true, false, false},     {"below", true, false, true},
                 {"downto", true, true, false},    {"above", true, true, true}};
    for (size_t k = 0; k < COUNT_OF(parts); k++) {
        const Form **const part = parts[k].is_limit ? &clause->limit : &clause->first;
        if (!*part && take_word(planner, parts[k].word)) {
            *part = take_form(planner);
            clause->is_downward |= parts[k].is_downward;
            clause->excludes_limit |= parts[k].excludes_limit;
            return true;
        }
    }
    if (clause->step || !take_word(planner, "by"))
        return false;
    clause->step = take_form(planner);
    return true;
}

static Clause *read_for(Planner *planner) {
    Clause *const clause = new_clause(planner, CLAUSE_RANGE);
    clause->name = take_form(planner);
    if (take_word(planner, "in"))
        clause->kind = CLAUSE_IN;
    else if (take_word(planner, "on"))
        clause->kind = CLAUSE_ON;
    else if (take_word(planner, "="))
        clause->kind = CLAUSE_ASSIGN;
    else if (!read_range_part(planner, clause))
        fail_expecting(planner, "from, to, below, in, on or =");
    while (clause->kind == CLAUSE_RANGE && read_range_part(planner, clause))
        continue;
    if (clause->kind != CLAUSE_RANGE) {
        clause->first = take_form(planner);
        clause->step =
            take_word(planner, clause->kind == CLAUSE_ASSIGN ? "then" : "by") ? take_form(planner) : NULL;
    }
    return clause;
}

static bool gathers_list(const Clause *clause) {
    return clause->kind == CLAUSE_COLLECT || clause->kind == CLAUSE_APPEND;
}

static void note_gathering(Planner *planner, Clause *clause) {
    Interpreter *const interpreter = planner->interpreter;
    const Symbol *const into = clause->name ? expect_name(interpreter, clause->name) : NULL;
    spend(interpreter, planner->plan->gathering.count);
    clause->is_first_of_result = true;
    FOR_EACH (Clause, other, planner->plan->gathering) {
        if ((other->name ? other->name->symbol : NULL) != into)
            continue;
        if (gathers_list(other) != gathers_list(clause))
            fail_at(
                interpreter, clause->word->span,
                "a loop cannot gather a list and a number in one result\nGather one of them `into` a name.");
        clause->is_first_of_result = false;
    }
    LIST_PUSH(interpreter->context, planner->plan->gathering, clause);
}

static Clause *read_gathering(Planner *planner) {
    static const struct {
        const char *word, *other_word;
        ClauseKind kind;
        const char *combiner;
    } kinds[] = {
        {"collect", "collecting", CLAUSE_COLLECT, NULL},   {"append", "appending", CLAUSE_APPEND, NULL},
        {"sum", "summing", CLAUSE_COMBINE, "+"},           {"count", "counting", CLAUSE_TALLY, "+"},
        {"maximize", "maximizing", CLAUSE_COMBINE, "max"}, {"minimize", "minimizing", CLAUSE_COMBINE, "min"}};
    for (size_t k = 0; k < COUNT_OF(kinds); k++)
        if (take_word(planner, kinds[k].word) || take_word(planner, kinds[k].other_word)) {
            Clause *const clause = clause_with_form(planner, kinds[k].kind);
            clause->combiner = kinds[k].combiner;
            clause->name = take_word(planner, "into") ? take_form(planner) : NULL;
            note_gathering(planner, clause);
            return clause;
        }
    fail_expecting(planner, "a word such as for, repeat, with, do, collect, sum, when or finally");
}

static Clause *read_action(Planner *planner);

static void read_actions(Planner *planner, Clauses *clauses) {
    do {
        Clause *const clause = read_action(planner);
        LIST_PUSH(planner->interpreter->context, *clauses, clause);
    } while (take_word(planner, "and"));
}

static Clause *read_action(Planner *planner) {
    check_stack(planner->interpreter);
    if (take_word(planner, "do") || take_word(planner, "doing"))
        return read_body(planner);
    if (take_word(planner, "return"))
        return clause_with_form(planner, CLAUSE_RETURN);
    const bool is_negated = take_word(planner, "unless");
    if (!is_negated && !take_word(planner, "when") && !take_word(planner, "if"))
        return read_gathering(planner);
    Clause *const clause = clause_with_form(planner, CLAUSE_IF);
    clause->is_negated = is_negated;
    read_actions(planner, &clause->chosen);
    if (take_word(planner, "else"))
        read_actions(planner, &clause->otherwise);
    take_word(planner, "end");
    return clause;
}

static Clause *read_round_clause(Planner *planner) {
    if (take_word(planner, "for") || take_word(planner, "as"))
        return read_for(planner);
    if (take_word(planner, "repeat"))
        return clause_with_form(planner, CLAUSE_REPEAT);
    const bool is_negated = take_word(planner, "until");
    if (!is_negated && !take_word(planner, "while"))
        return read_action(planner);
    Clause *const clause = clause_with_form(planner, CLAUSE_WHILE);
    clause->is_negated = is_negated;
    return clause;
}

static void read_with(Planner *planner) {
    do {
        Clause *const clause = new_clause(planner, CLAUSE_WITH);
        clause->name = take_form(planner);
        clause->first = take_word(planner, "=") ? take_form(planner) : NULL;
        LIST_PUSH(planner->interpreter->context, planner->plan->setup, clause);
    } while (take_word(planner, "and"));
}

static void read_clause(Planner *planner) {
    Context *const context = planner->interpreter->context;
    LoopPlan *const plan = planner->plan;
    if (take_word(planner, "with"))
        read_with(planner);
    else if (take_word(planner, "initially"))
        LIST_PUSH(context, plan->setup, read_body(planner));
    else if (take_word(planner, "finally"))
        LIST_PUSH(context, plan->finally,
                  take_word(planner, "return") ? clause_with_form(planner, CLAUSE_RETURN)
                                               : read_body(planner));
    else
        LIST_PUSH(context, plan->each_round, read_round_clause(planner));
}

static size_t count_mentions(Interpreter *interpreter, Forms forms, const Symbol *symbol) {
    spend(interpreter, forms.count);
    size_t count = 0;
    FOR_EACH (Form, form, forms)
        count += form->kind == FORM_LIST ? count_mentions(interpreter, form->list, symbol)
                                         : form->kind == FORM_SYMBOL && form->symbol == symbol;
    return count;
}

// Whether the name stands anywhere but after `into` and in `finally`.
static bool is_read_on_the_way(const Planner *planner, const Symbol *symbol) {
    size_t harmless = 0;
    FOR_EACH (Clause, clause, planner->plan->gathering)
        harmless += clause->name && clause->name->symbol == symbol;
    FOR_EACH (Clause, clause, planner->plan->finally)
        harmless += count_mentions(planner->interpreter, clause->body, symbol);
    return count_mentions(planner->interpreter, planner->forms, symbol) > harmless;
}

// The plan is kept with the word `loop`.
const LoopPlan *plan_loop(Interpreter *interpreter, const Form *form) {
    Form *const head = form->list.items[0];
    if (head->cache)
        return head->cache;
    Planner planner = {interpreter, NEW(interpreter->context, LoopPlan), form->list, 1};
    if (form->list.count > 1 && form->list.items[1]->kind == FORM_LIST)
        LIST_PUSH(interpreter->context, planner.plan->each_round, read_body(&planner));
    while (planner.next < planner.forms.count)
        read_clause(&planner);
    FOR_EACH (Clause, clause, planner.plan->gathering)
        clause->is_read_on_the_way = clause->name && is_read_on_the_way(&planner, clause->name->symbol);
    return head->cache = planner.plan;
}
