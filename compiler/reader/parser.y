/* The grammar of patch files. The scanner has already made sure that parentheses balance. */
%require "3.6"
%define api.pure full
%define api.prefix {patch_yy}
%define api.token.prefix {TOKEN_}
%define api.value.type union
%param {void *scanner}
%parse-param {Reading *reading}

%code requires {
#include "reader/reading.h"
}

%code {
// The parser's stack lives in the arena, so a fault can leave it behind.
#define YYMALLOC(size) allocate(reading->context, size, 1)
#define YYFREE(memory) (void)(memory)

int patch_yylex(PATCH_YYSTYPE *value, void *scanner);

// With the error rule below, all that is left to go wrong is the depth of the stack.
static void patch_yyerror(void *scanner, Reading *reading, const char *message) {
    (void)scanner;
    if (message[0] == 'm') // "memory exhausted"
        fail(reading->context, reading->token.span, "quotes are nested too deeply");
}
}

%token <Form *> ATOM MARK
%token <Span> OPEN CLOSE
%nterm <Form *> form
%nterm <size_t> forms /* where they start among the pending ones */

%%

forms: %empty           { $$ = reading->pending.count; (void)yynerrs; }
     | forms form       { $$ = $1; LIST_PUSH(reading->context, reading->pending, $2); }
     ;

form: ATOM
    | OPEN forms CLOSE  { $$ = reading_list(reading, $1, $2, $3); }
    | MARK form         { $$ = reading_marked(reading, $1, $2); }
    | MARK error        { $$ = $1; fail(reading->context, $1->span, "nothing follows this mark\nRemove it."); }
    ;
