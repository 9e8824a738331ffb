// Arrays, structs, initialisers and strings.
#include <assert.h>
#include <string.h>

struct point { int x, y; };
struct shape { char name[4]; struct point corners[2]; struct { short depth; }; };

int grid[2][3] = {1, 2, 3, {4}};
int sparse[] = {[2] = 5, 6, [0] = 1, [5 ... 6] = 9};
struct shape shapes[2] = {{"box", {{1, 2}, {3, 4}}, {7}}, [1].corners[1].y = 8, 9};
char words[][4] = {"one", "six"};

static struct point mirrored(struct point p) {
    int x = p.x;
    p.x = p.y;
    p.y = x;
    return p;
}
static struct point sum(struct point a, struct point b) { return (struct point){a.x + b.x, a.y + b.y}; }

static struct shape renamed(struct shape shape) {
    shape.name[0] = 'f';
    return shape;
}

static int trace(int n, int square[n][n]) {
    int total = 0;
    for (int i = 0; i < n; i++) total += square[i][i];
    return total;
}

int main(void) {
    assert(grid[0][2] == 3 && grid[1][0] == 4 && grid[1][2] == 0 && 1[*grid] == 2);
    assert(sizeof sparse == 28 && sparse[0] == 1 && sparse[1] == 0 && sparse[3] == 6 && sparse[6] == 9);
    assert(shapes[0].corners[1].x == 3 && shapes[0].depth == 7 && shapes[0].name[2] == 'x');
    assert(shapes[1].corners[1].y == 8 && shapes[1].depth == 9);
    assert(sizeof words == 8 && strlen(words[1]) == 3 && "abc"[1] == 'b');

    struct point p = {1, 2}, q = mirrored(p), r;
    assert(p.x == 1 && q.x == 2 && sum(sum(p, q), mirrored(q)).y == 5);
    r = q = p.x ? p : q;
    assert(r.y == 2 && q.y == 2);
    struct shape copy = shapes[0];
    shapes[0].corners[0] = copy.corners[1];
    shapes[1] = shapes[0];
    assert(copy.corners[0].x == 1 && shapes[1].corners[0].x == 3 && strlen(shapes[1].name) == 3);

    assert(renamed(copy).name[0] == 'f' && renamed(copy).corners[1].y == 4 && copy.name[0] == 'b');

    int n = 3, line[n], square[n][n];
    n = 10;
    assert(sizeof line == 12 && sizeof square == 36 && sizeof square[0] == 12);
    for (int i = 0; i < 9; i++) square[i / 3][i % 3] = i;
    assert(trace(3, square) == 12);

    memset(line, 1, sizeof line);
    memset(line, 0, 5);
    assert(line[0] == 0 && line[1] == 0x01010100 && line[2] == 0x01010101);
    memcpy(line, grid, 3 * sizeof(int));
    memcpy(&r, &copy.corners[1], sizeof r);
    memset(&copy, 0, sizeof copy);
    assert(line[2] == 3 && r.y == 4 && copy.corners[1].y == 0 && copy.depth == 0);
    return 0;
}
