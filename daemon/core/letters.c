#include "core/letters.h"

#include "core/hub.h"

#include <stdlib.h>
#include <string.h>

struct letter {
    struct letter *next;
    struct client *client;
    uint64_t due_ms;
    size_t len;
    char text[];
};

void letters_post(struct letters *letters, struct client *client, struct field sentence,
                  uint64_t due_ms)
{
    struct letter **place = &letters->first;
    size_t all = 0, own = 0;

    for (struct letter *letter = letters->first; letter; letter = letter->next) {
        all++;
        own += letter->client == client;
        if (letter->due_ms <= due_ms)
            place = &letter->next;
    }
    if (all == LETTERS_MAX || own == LETTERS_PER_CLIENT_MAX)
        return;
    struct letter *letter = malloc(sizeof(*letter) + sentence.len);
    if (!letter)
        return;
    *letter = (struct letter){*place, client, due_ms, sentence.len};
    memcpy(letter->text, sentence.text, sentence.len);
    *place = letter;
}

HOT void letters_deliver(struct hub *hub, uint64_t now_ms)
{
    while (letters_deadline(&hub->letters) <= now_ms) {
        struct letter *letter = hub->letters.first;
        hub->letters.first = letter->next;
        hub_tell(hub, letter->client, (struct field){letter->text, letter->len});
        free(letter);
    }
}

void letters_cancel(struct letters *letters, const struct client *client)
{
    for (struct letter **link = &letters->first, *letter; (letter = *link);) {
        if (letter->client == client) {
            *link = letter->next;
            free(letter);
        } else {
            link = &letter->next;
        }
    }
}

uint64_t letters_deadline(const struct letters *letters)
{
    return letters->first ? letters->first->due_ms : NEVER;
}
