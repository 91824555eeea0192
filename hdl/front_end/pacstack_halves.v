// Lets a shorter code skip the top levels of the tree, so that it takes no more clocks than it needs. For the frame
// in each bank, this module keeps the level at which a descent from the channel starts. The first step of that
// descent reads both halves of the bank, so the second half of a short frame is moved to the bank's second half.

`default_nettype none

module pacstack_halves #(
    // log2 of the longest mother code
    parameter integer DEPTH = 7,
    // log2 of the shortest length that is decoded; a code that is shorter still is padded to it
    parameter integer MIN_DEPTH = 6,
    // log2 of the LLRs in a word
    parameter integer LANE_LEVEL = 4
) (
    input  wire                        clk_i,

    // A frame's first beat is taken (opens_i) into newest_bank_i. The search works on oldest_bank_i.
    input  wire                        opens_i,
    input  wire                        newest_bank_i,
    input  wire                        oldest_bank_i,
    // From the clock after opens_i: how many levels that frame's tree has fewer than the longest code's
    input  wire [2:0]                  skipped_i,

    // A word's index in that frame, and its index in the bank. This works from two clocks after opens_i until one
    // clock after the next frame's.
    input  wire [DEPTH-LANE_LEVEL-1:0] word_index_i,
    output reg  [DEPTH-LANE_LEVEL-1:0] bank_index_o,

    // The top level of the oldest frame. top_o lags by a clock, as the search's view of that frame does.
    output reg  [3:0]                  top_o,
    output wire [3:0]                  next_top_o
);

    // A bad parameter instantiates a module that does not exist, so the tool stops with that name as the reason.
    generate
        if (MIN_DEPTH < LANE_LEVEL + 2 || MIN_DEPTH > DEPTH || DEPTH > 15) begin : g_bad_depth
            error_MIN_DEPTH_must_be_from_LANE_LEVEL_plus_2_to_DEPTH u_error ();
        end
    endgenerate

    localparam integer CHUNK_BITS = DEPTH - LANE_LEVEL - 1;
    localparam integer MOST_SKIPPED = DEPTH - MIN_DEPTH;

    reg [1:0] opened_q;
    reg [2:0] newest_q;
    reg [3:0] top_0_q, top_1_q;

    // The limit guards against a wrong table. With the top level at or below a node's, a descent would never end.
    wire [2:0] allowed = {1'b0, skipped_i} > MOST_SKIPPED[3:0] ? MOST_SKIPPED[2:0] : skipped_i;
    wire [3:0] newest_top = DEPTH[3:0] - 4'd1 - {1'b0, allowed};

    always @(posedge clk_i) begin
        opened_q <= {opens_i && newest_bank_i, opens_i && !newest_bank_i};
        newest_q <= allowed;
        if (opened_q[0]) top_0_q <= newest_top;
        if (opened_q[1]) top_1_q <= newest_top;
        top_o <= next_top_o;
    end

    assign next_top_o = oldest_bank_i ? top_1_q : top_0_q;

    // The top bit of a short frame's word index says which half the word is in. It moves to the top of the bank's
    // index.
    integer levels;
    always @* begin
        bank_index_o = word_index_i;
        for (levels = 1; levels <= MOST_SKIPPED; levels = levels + 1)
            if (newest_q == levels[2:0])
                {bank_index_o[CHUNK_BITS], bank_index_o[CHUNK_BITS-levels]} = {word_index_i[CHUNK_BITS-levels], 1'b0};
    end

endmodule

`default_nettype wire
