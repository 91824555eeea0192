// The codewords of the finished left siblings above the node in hand, which g needs.
// They follow the best child of each node, and are rebuilt from v after a path switch.

`default_nettype none

module pacstack_partial_sums #(
    // log2 N
    parameter integer DEPTH = 7,
    // The lowest level that is built
    parameter integer MIN_LEVEL = 2,
    // log2 of the node register's length
    parameter integer NODE_LEVEL = 4,
    // Bit s is set if some node has level s
    parameter [15:0] NODE_LEVELS = 16'h001c,
    // Bit j is the tap at delay j
    parameter [63:0] TAPS = 64'h6d,
    // See pacstack_convolve
    parameter [0:0] SWITCHED = 1'b0
) (
    input  wire                             clk,
    input  wire [63:0]                      taps,
    // The top level of the next clock's frame; see pacstack_descent
    input  wire [3:0]                       next_top_level,
    input  wire                             running,

    // The path to restore: steady from the clock before launch
    input  wire                             launch,
    input  wire [(1<<DEPTH)-1:0]            path_v,

    input  wire [DEPTH-1:0]                 node_start,
    input  wire [3:0]                       node_level,
    input  wire                             commit,
    input  wire [(1<<NODE_LEVEL)-1:0]       codeword,

    // Level s is at 2^s
    output reg  [(1<<DEPTH)-1:1<<MIN_LEVEL] sums
);

    // No such modules exist, so elaboration stops and shows the name.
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

    wire [N-1:0] u_d;
    reg  [N-1:0] u_q;

    pacstack_convolve #(.WIDTH(N), .TAPS(TAPS), .SWITCHED(SWITCHED)) u_convolve (.taps(taps), .v(path_v), .u(u_d));

    always @(posedge clk) if (!running) u_q <= u_d;

    // The node's codeword, repeated to fill the node register
    reg [WIDTH-1:0] tiled;

    integer level, position;
    always @* begin
        tiled = codeword;
        for (level = MIN_LEVEL; level < NODE_LEVEL; level = level + 1)
            for (position = 0; position < WIDTH; position = position + 1)
                if (NODE_LEVELS[level] && node_level == level[3:0]) tiled[position] = codeword[position%(1<<level)];
    end

    genvar t, s;
    generate
        // From the root down: the bits of u in the block of 2^(DEPTH-t) that holds the node. A long
        // block takes a clock to choose, which still keeps ahead of the descent.
        for (t = 0; t < DEPTH - MIN_LEVEL; t = t + 1) begin : g_block
            localparam integer SIZE = N >> t;
            wire [SIZE-1:0] u;
            wire            restores;
            if (t == 0) begin : g_root
                assign {restores, u} = {launch, u_q};
            end else begin : g_half
                wire [SIZE-1:0] half = node_start[DEPTH-t] ? g_block[t-1].u[SIZE +: SIZE] : g_block[t-1].u[0 +: SIZE];
                if (SIZE >= LONG_BLOCK) begin : g_late
                    reg [SIZE:0] late_q;
                    // The descent of a code that fits this block has no clock to spare.
                    reg          fits_q;
                    always @(posedge clk) begin
                        late_q <= {g_block[t-1].restores, half};
                        fits_q <= {28'd0, next_top_level} < DEPTH - t;
                    end
                    assign {restores, u} = SWITCHED && fits_q ? {launch, u_q[0 +: SIZE]} : late_q;
                end else begin : g_at_once
                    assign {restores, u} = {g_block[t-1].restores, half};
                end
            end
        end

        // From the node up: the codeword of each block that the node would complete. The node's own part
        // of it is known last, and so is added last.
        for (s = MIN_LEVEL; s < DEPTH; s = s + 1) begin : g_level
            localparam integer SIZE = 1 << s;
            localparam integer TILE = SIZE < WIDTH ? SIZE : WIDTH;
            wire [SIZE-1:0] restored, earlier_part;
            wire [SIZE-1:0] completed = earlier_part ^ {(SIZE / TILE){tiled[TILE-1:0]}};

            pacstack_polar #(.LEVEL(s)) u_polar (.u(g_block[DEPTH-1-s].u[0 +: SIZE]), .x(restored));

            if (s == MIN_LEVEL) begin : g_lowest
                assign earlier_part = {SIZE{1'b0}};
            end else begin : g_join
                wire              is_above_node = s > NODE_LEVEL || node_level < s[3:0];
                wire [SIZE/2-1:0] left_half = sums[SIZE/2 +: SIZE/2] & {(SIZE / 2){is_above_node}};
                assign earlier_part = {g_level[s-1].earlier_part, g_level[s-1].earlier_part ^ left_half};
            end

            // While the node is in a left half, that level's sums are not needed yet. The last
            // node of the half leaves the right value.
            always @(posedge clk) begin
                if (g_block[DEPTH-1-s].restores) sums[SIZE +: SIZE] <= restored;
                else if (commit && !node_start[s]) sums[SIZE +: SIZE] <= completed;
            end
        end
    endgenerate

    // The lowest right half is nobody's left sibling, and the other bits serve only other codes.
    wire unused = &{1'b0, g_block[DEPTH-1-MIN_LEVEL].u, node_start, node_level, next_top_level};

endmodule

`default_nettype wire
