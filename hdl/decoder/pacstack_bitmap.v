// The bucket queue's set of occupied buckets, with a flip-flop for each.

`default_nettype none

module pacstack_bitmap #(
    // Bits in a bucket's number
    parameter integer BUCKET_BITS = 7
) (
    input  wire                   clk,
    input  wire                   clear,

    // At most one of the two
    input  wire                   add,
    input  wire                   remove,
    input  wire [BUCKET_BITS-1:0] bucket,
    // In the clock after add: the set had that bucket already
    output reg                    was_there,

    // From the second clock after a change, and meaningless for an empty set
    output reg  [BUCKET_BITS-1:0] highest,
    output reg  [BUCKET_BITS-1:0] lowest
);

    localparam integer BUCKETS = 1 << BUCKET_BITS;

    reg  [BUCKETS-1:0]     members_q;
    wire [BUCKET_BITS-1:0] highest_d, lowest_d;

    pacstack_extreme_bit #(.INDEX_BITS(BUCKET_BITS), .HIGHEST(1'b1)) u_highest (.bits(members_q), .index(highest_d));
    pacstack_extreme_bit #(.INDEX_BITS(BUCKET_BITS), .HIGHEST(1'b0)) u_lowest (.bits(members_q), .index(lowest_d));

    always @(posedge clk) begin
        {was_there, highest, lowest} <= {members_q[bucket], highest_d, lowest_d};
        if (clear) members_q <= {BUCKETS{1'b0}};
        else if (add || remove) members_q[bucket] <= add;
    end

endmodule

`default_nettype wire
