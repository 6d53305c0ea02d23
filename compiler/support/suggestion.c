// The wording of a suggestion.
#include "support/suggestion.h"

#include "support/text.h"

const char *suggestion_advice(Context *context, const Nearest *nearest) {
    return nearest->best ? format_string(context, "\nDid you mean `%s`?", nearest->best) : "";
}
