// Keeps the partial sums. Where the node in hand lies in the right half of a block, the g step for that half needs
// the codeword that the path has decided for the left half. One such codeword is kept for each level of the tree.
//
// A commit updates them with the best child's codeword. After a path switch they are rebuilt from the path's u, by
// encoding it again. A commit reads no sum that it writes, so a wrong guess is undone by committing the node again.

`default_nettype none

module pacstack_partial_sums #(
    // log2 of the mother code's length
    parameter integer DEPTH = 7,
    // log2 of the LLRs that are computed in a clock
    parameter integer LANE_LEVEL = 4,
    // The lowest level that is built
    parameter integer MIN_LEVEL = 2,
    // log2 of the node register's length
    parameter integer NODE_LEVEL = 4,
    // Bit s is set if some node has level s
    parameter [15:0] NODE_LEVELS = 16'h001c
) (
    input  wire                             clk_i,
    input  wire                             running_i,
    // A path from the stack is launched in this clock.
    input  wire                             resuming_i,

    // restore_i rebuilds the sums from this path's u and its next node's position, which must be steady from the
    // clock before. It is high at a launch, and may be high before it.
    input  wire                             restore_i,
    input  wire [DEPTH-1:0]                 path_start_i,
    input  wire [(1<<DEPTH)-1:0]            u_i,
    // The same a clock later, while the pipeline is stopped
    output reg  [(1<<DEPTH)-1:0]            path_u_o,

    input  wire [DEPTH-1:0]                 node_start_i,
    input  wire [3:0]                       node_level_i,
    input  wire                             commit_i,
    input  wire [(1<<NODE_LEVEL)-1:0]       codeword_i,

    // The sums of level s are the 2^s bits from bit 2^s up.
    output reg  [(1<<DEPTH)-1:1<<MIN_LEVEL] sums_o
);

    // A bad parameter instantiates a module that does not exist, so the tool stops with that name as the reason.
    generate
        if (NODE_LEVEL >= DEPTH) begin : g_bad_node
            error_NODE_LEVEL_must_be_below_DEPTH u_error ();
        end
        if (MIN_LEVEL > NODE_LEVEL) begin : g_bad_lowest
            error_MIN_LEVEL_must_not_exceed_NODE_LEVEL u_error ();
        end
    endgenerate

    localparam integer N = 1 << DEPTH;
    localparam integer WIDTH = 1 << NODE_LEVEL;
    localparam integer LONG_BLOCK = 128;
    // The descent after a commit reads only the first two chunks of a level at once. In a long code, whose sums lie
    // far apart, the bits beyond PROMPT are therefore committed a clock late.
    localparam integer TWO_CHUNKS = LANE_LEVEL + 1 > NODE_LEVEL ? LANE_LEVEL + 1 : NODE_LEVEL;
    localparam integer PROMPT_LEVEL = N > 2 * LONG_BLOCK ? TWO_CHUNKS : DEPTH - 1;
    localparam integer PROMPT = 1 << PROMPT_LEVEL;

    always @(posedge clk_i) if (!running_i) path_u_o <= u_i;

    // The node's codeword, repeated to fill the node register
    reg [WIDTH-1:0] tiled;

    integer level, position;
    always @* begin
        tiled = codeword_i;
        for (level = MIN_LEVEL; level < NODE_LEVEL; level = level + 1)
            for (position = 0; position < WIDTH; position = position + 1)
                if (NODE_LEVELS[level] && node_level_i == level[3:0]) tiled[position] = codeword_i[position%(1<<level)];
    end

    genvar t, s;
    generate
        // Rebuilding goes from the root down. Step t picks the bits of u in the block of 2^(DEPTH-t) positions that
        // holds the node. The choice of a long block is registered, to meet timing. Its sums are still in time,
        // because the descent takes at least a clock for each level.
        for (t = 0; t < DEPTH - MIN_LEVEL; t = t + 1) begin : g_block
            localparam integer SIZE = N >> t;
            wire [SIZE-1:0] u;
            wire            restores;
            if (t == 0) begin : g_root
                assign {restores, u} = {restore_i, path_u_o};
            end else begin : g_half
                wire [SIZE-1:0] half = node_start_i[DEPTH-t] ? g_block[t-1].u[SIZE +: SIZE] : g_block[t-1].u[0 +: SIZE];
                if (SIZE >= LONG_BLOCK) begin : g_late
                    reg [SIZE-1:0] late_q;
                    reg            restores_q;
                    // A descent that starts inside the leftmost block has no time for the choice. So that block is
                    // loaded before every launch.
                    reg            leftmost_q;
                    always @(posedge clk_i) begin
                        late_q <= running_i || resuming_i ? half : u_i[0 +: SIZE];
                        restores_q <= g_block[t-1].restores;
                        if (!running_i) leftmost_q <= ~|path_start_i[DEPTH-1:DEPTH-t];
                    end
                    assign {restores, u} = {leftmost_q ? restore_i : restores_q, late_q};
                end else begin : g_at_once
                    assign {restores, u} = {g_block[t-1].restores, half};
                end
            end
        end

        // Updating goes from the node up. At each level, `completed` is the codeword that the block would have if
        // the node were its last. The node's own codeword is the last signal to settle, so it is XORed in last.
        for (s = MIN_LEVEL; s < DEPTH; s = s + 1) begin : g_level
            localparam integer SIZE = 1 << s;
            localparam integer TILE = SIZE < WIDTH ? SIZE : WIDTH;
            wire [SIZE-1:0] restored, earlier_part;
            wire [SIZE-1:0] completed = earlier_part ^ {(SIZE / TILE){tiled[TILE-1:0]}};

            pacstack_polar #(.LEVEL(s)) u_polar (.u_i(g_block[DEPTH-1-s].u[0 +: SIZE]), .x_o(restored));

            if (s == MIN_LEVEL) begin : g_lowest
                assign earlier_part = {SIZE{1'b0}};
            end else begin : g_join
                wire              is_above_node = s > NODE_LEVEL || node_level_i < s[3:0];
                wire [SIZE/2-1:0] left_half = sums_o[SIZE/2 +: SIZE/2] & {(SIZE / 2){is_above_node}};
                assign earlier_part = {g_level[s-1].earlier_part, g_level[s-1].earlier_part ^ left_half};
            end

            // While the node is in a left half, that level's sums are not needed yet, so every commit may overwrite
            // them. The last node of the half leaves the right value.
            localparam integer FIRST = SIZE < PROMPT ? SIZE : PROMPT;

            wire commits = commit_i && !node_start_i[s];

            always @(posedge clk_i) begin
                if (g_block[DEPTH-1-s].restores) sums_o[SIZE +: FIRST] <= restored[FIRST-1:0];
                else if (commits) sums_o[SIZE +: FIRST] <= completed[FIRST-1:0];
            end

            if (s >= PROMPT_LEVEL && PROMPT_LEVEL < DEPTH - 1) begin : g_late
                // `completed`, a clock later
                wire [SIZE-1:0] word;

                if (s == PROMPT_LEVEL) begin : g_start
                    reg [SIZE-1:0] word_q;
                    always @(posedge clk_i) word_q <= completed;
                    assign word = word_q;
                end else begin : g_rest
                    reg commits_q;
                    assign word = {g_level[s-1].g_late.word, g_level[s-1].g_late.word ^ sums_o[SIZE/2 +: SIZE/2]};

                    always @(posedge clk_i) begin
                        commits_q <= commits;
                        if (g_block[DEPTH-1-s].restores) sums_o[SIZE+PROMPT +: SIZE-PROMPT] <= restored[SIZE-1:PROMPT];
                        else if (commits_q) sums_o[SIZE+PROMPT +: SIZE-PROMPT] <= word[SIZE-1:PROMPT];
                    end

                    // For lint: each bit is taken from only one of the two.
                    wire unused_bits = &{1'b0, completed, word};
                end
            end
        end
    endgenerate

    // For lint: no g step needs the right half of the lowest block, and some bits of the other signals matter only
    // for other codes.
    wire unused = &{1'b0, g_block[DEPTH-1-MIN_LEVEL].u, node_start_i, node_level_i, path_start_i, resuming_i};

endmodule

`default_nettype wire
