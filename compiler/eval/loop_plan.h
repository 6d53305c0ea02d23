// The clauses of a `loop` form, read once.
#ifndef BLOCKC_EVAL_LOOP_PLAN_H
#define BLOCKC_EVAL_LOOP_PLAN_H

#include "eval/interpreter.h"

typedef enum ClauseKind {
    // Those that step.
    CLAUSE_RANGE, // for name from `first` to `limit` by `step`; any of them may be NULL
    CLAUSE_IN,
    CLAUSE_ON,
    CLAUSE_ASSIGN, // for name = `first` then `step`
    CLAUSE_REPEAT,
    // Those that act.
    CLAUSE_WHILE,
    CLAUSE_IF,
    CLAUSE_DO,
    CLAUSE_RETURN,
    CLAUSE_COLLECT,
    CLAUSE_APPEND,
    CLAUSE_COMBINE, // by the built-in function `combiner`
    CLAUSE_TALLY,
    CLAUSE_WITH,
} ClauseKind;

typedef struct Clause Clause;
typedef LIST(Clause *) Clauses;

struct Clause {
    ClauseKind kind;
    const Form *word;
    const Form *name; // what it binds or gathers into, or NULL
    const Form *first, *limit, *step;
    bool is_downward, excludes_limit;
    bool is_negated; // `until`, `unless`
    const char *combiner;
    // A list is gathered backwards and turned at the end, unless the rounds look at it.
    bool is_first_of_result, is_read_on_the_way;
    Forms body;
    Clauses chosen, otherwise;
};

typedef struct LoopPlan {
    Clauses setup; // `with` and `initially`
    Clauses each_round;
    Clauses gathering; // those of each round, at any depth, that gather a result
    Clauses finally;
} LoopPlan;

const LoopPlan *plan_loop(Interpreter *interpreter, const Form *form);

#endif
