/* The tokens of patch files. The text is valid UTF-8 with LF line ends and plain spaces. */
%option reentrant bison-bridge prefix="patch_yy" extra-type="Reading *"
%option 8bit never-interactive nodefault noinput nounput noyywrap noyyalloc noyyrealloc noyyfree

%top{
#include "parser.h"
#define YYSTYPE PATCH_YYSTYPE
}

%{
#define YY_USER_ACTION reading_advance(yyextra, (size_t)yyleng);
#define YY_FATAL_ERROR(message) fail(patch_yyget_extra(yyscanner)->context, (Span){0}, "%s", message)
#define MARK(name) (yylval->TOKEN_MARK = reading_mark(yyextra, name), TOKEN_MARK)
%}

%x COMMENT

QUOTE        '|\xE2\x80[\x98\x99\x9A\x9B\xB2]|\xC2\xB4
CURLY        \xE2\x80[\x9C-\x9F]
WIDE         [\x80-\xC1\xC3-\xE1\xE3-\xFF]|\xC2[^\xB4]|\xE2[^\x80]|\xE2\x80[^\x98-\x9F\xB2]
LETTER       [^\x00-\x20\x7F-\xFF()\[\]{}'`,";#|]|{WIDE}
ESCAPE       \\(.|\n)
NOT_CURLY    [^"\\\xE2]|\xE2[^\x80]|\xE2\x80[^\x9C-\x9F]

%%

[ \t\n\f\v]+            ;
;.*                     ;
"#|"                    { yyextra->comment = yyextra->token.span; yyextra->comment_depth = 1; BEGIN(COMMENT); }
<COMMENT>"#|"           { yyextra->comment_depth++; }
<COMMENT>"|#"           { if (--yyextra->comment_depth == 0) BEGIN(INITIAL); }
<COMMENT>[^#|]+|[#|]    ;
<COMMENT><<EOF>>        { fail(yyextra->context, yyextra->comment, "this comment is never closed\nEnd it with `|#`."); }

"("                     { balance_open(&yyextra->balance, reading_token(yyextra));
                          yylval->TOKEN_OPEN = yyextra->token.span;
                          return TOKEN_OPEN; }
")"                     { balance_close(&yyextra->balance, reading_token(yyextra));
                          yylval->TOKEN_CLOSE = yyextra->token.span;
                          return TOKEN_CLOSE; }

{QUOTE}                 { return MARK(QUOTE_MARK); }
#{QUOTE}                { return MARK(FUNCTION_MARK); }
`                       { return MARK(TEMPLATE_MARK); }
,@                      { return MARK(SPLICE_MARK); }
,                       { return MARK(INSERT_MARK); }

\"([^"\\]|{ESCAPE})*\"  |
{CURLY}({NOT_CURLY}|{ESCAPE})*({CURLY}|\") { yylval->TOKEN_ATOM = reading_string(yyextra); return TOKEN_ATOM; }
\"|{CURLY}              { fail(yyextra->context, yyextra->token.span, "this string is never closed\n"
                               "End it with `\"`, or look for a missing `\"` further up."); }

    /* Common Lisp's uninterned symbols, as in (in-package #:bc), read as keywords. */
#/:{LETTER}             ;

    /* A comma stays within what starts like a number, so that `1,5` gets a message of its own. */
[-+]?\.?[0-9]({LETTER}|,)* |
{LETTER}({LETTER}|#{LETTER})* { yylval->TOKEN_ATOM = reading_atom(yyextra); return TOKEN_ATOM; }

.                       { reading_stray_character(yyextra); }
<<EOF>>                 { balance_end(&yyextra->balance); return TOKEN_YYEOF; }

%%

/* The scanner lives in the arena, so a fault can leave it behind. */
void *patch_yyalloc(yy_size_t size, yyscan_t scanner) {
    return allocate(patch_yyget_extra(scanner)->context, size, 1);
}

/* Only a scanner that reads from a stream, or from several buffers, grows its memory. */
void *patch_yyrealloc(void *memory, yy_size_t size, yyscan_t scanner) {
    (void)memory, (void)size;
    yy_fatal_error("the scanner cannot grow", scanner);
}

void patch_yyfree(void *memory, yyscan_t scanner) {
    (void)memory, (void)scanner;
}

void scan_and_parse(Reading *reading, const Source *source) {
    yyscan_t scanner = NULL;
    patch_yylex_init_extra(reading, &scanner);
    patch_yy_scan_bytes(source->text, (int)source->size, scanner);
    patch_yyparse(scanner, reading);
}
