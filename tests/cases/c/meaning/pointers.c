// Pointers with one target and with several, on the stack and on the heap.
#include <assert.h>
#include <stdlib.h>

struct node { int value; struct node *next; };
struct row { int cells[2], total; };

int first, second, *chosen = &first;

static void swap(int *a, int *b) {
    int kept = *a;
    *a = *b;
    *b = kept;
}
static int total(const int *from, int count) {
    int sum = 0;
    while (count-- > 0) sum += *from++;
    return sum;
}
static const char *find(const char *text, char wanted) {
    for (; *text; text++)
        if (*text == wanted) return text;
    return NULL;
}
static int *filled(int count, int value) {
    int *block = malloc(count * sizeof *block);
    for (int i = 0; i < count; i++) block[i] = value;
    return block;
}
static void *reserve(size_t bytes) { return calloc(bytes, 1); }
static void redirect(int **where, int *to) { *where = to; }
static int doubled(int x) {
    int other = 2 * x;
    swap(&x, &other);
    return x;
}
// Each call has its own `here`, and the deeper ones write to all of them.
static int chain(int depth, struct node *outer) {
    struct node here = {depth, outer};
    for (struct node *n = outer; n; n = n->next) n->value += 10;
    return depth == 0 ? 0 : chain(depth - 1, &here) + here.value;
}

int main(void) {
    int x = 1, y = 2, a[4] = {1, 2, 3, 4}, b[2] = {10, 20};
    swap(&x, &y);
    swap(a, &a[3]);
    swap(&x, b + 1);
    assert(x == 20 && y == 1 && a[0] == 4 && b[1] == 2 && doubled(4) == 8);
    assert(total(a, 4) == 10 && total(a + 2, 2) == 4 && total(b, 2) == 12);

    *chosen = 5;
    redirect(&chosen, &second);
    (*chosen)++;
    assert(first == 5 && second == 1 && chosen == &second && chosen != &first);

    int *p = x > 0 ? a + 1 : b, *end = a + 4;
    assert(end - p == 3 && p < end && p[-1] == 4 && *++p == 3 && *p-- == 3 && p == &a[1]);
    const char *text = "needle";
    assert(find(text, 'd') - text == 3 && !find(text, 'z'));
    y = -1;
    assert(*(unsigned *)&y == 4294967295u);
    *(unsigned *)&y = 4294967294u;
    assert(y == -2);

    int *ones = filled(3, 1), *twos = filled(2, 2);
    short *zeros = reserve(4 * sizeof(short));
    assert(ones[2] == 1 && twos[0] == 2 && ones != twos && zeros[3] == 0);

    struct node *list = NULL;
    for (int i = 1; i <= 3; i++) {
        struct node *head = malloc(sizeof(struct node));
        head->value = i;
        head->next = list;
        list = head;
    }
    for (x = 0; list != NULL; list = list->next) x = x * 10 + list->value;
    assert(x == 321 && chain(3, NULL) == 66);

    struct row rows[2] = {{{1, 2}}, {{3, 4}}};
    for (struct row *row = rows; row < rows + 2; row++) row->total = total(row->cells, 2);
    int *targets[2] = {&rows[1].total, a};
    int square[2][2] = {{1, 2}, {3, 4}}, (*line)[2] = square;
    assert(*targets[0] == 7 && targets[1][3] == 1 && (++line)[0][1] == 4);
    free(ones);
    return 0;
}
