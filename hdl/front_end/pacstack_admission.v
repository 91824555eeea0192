// Admits a frame while a bank is free, and keeps its code until the search is done with it.
//
// A code is named {in RAM, index}. The first bit is set only while a frame needs that RAM.

`default_nettype none

module pacstack_admission #(
    // The low bits of tdest, which index the tables
    parameter integer INDEX_BITS = 3,
    // 1 if a frame must be in its bank before the next may start
    parameter [0:0] ONE_AT_A_TIME = 1'b0
) (
    input  wire                       clk_i,
    input  wire                       reset_i,

    // The source must wait while has_room_o is low.
    output reg                        has_room_o,
    input  wire                       taken_i,
    input  wire                       tlast_i,

    // A first beat is taken, and its frame has this code.
    output wire                       opens_o,
    input  wire [INDEX_BITS:0]        opening_code_i,
    output reg                        newest_bank_o,
    // The last word of that frame goes into its bank.
    input  wire                       banked_i,

    // The oldest frame, until frame_done_i
    output reg                        oldest_bank_o,
    output wire [INDEX_BITS:0]        frame_code_o,
    input  wire                       frame_done_i,
    // The code of the frame in each bank
    output wire [2*INDEX_BITS+1:0]    banked_codes_o
);

    // No such module exists, so elaboration stops and shows its name.
    generate
        if (INDEX_BITS < 1 || INDEX_BITS > 8) begin : g_bad_index
            error_INDEX_BITS_must_be_from_1_to_8 u_error ();
        end
    endgenerate

    reg                  between_frames_q;
    // A frame has ended at the ports, and is still on its way into its bank.
    reg                  draining_q;
    // The frames that have ended and are not done
    reg [1:0]            whole_q;
    reg [1:0]            in_ram_q;
    reg [INDEX_BITS-1:0] index_0_q, index_1_q;

    wire [INDEX_BITS-1:0] index = opening_code_i[INDEX_BITS-1:0];

    wire       ends = taken_i && tlast_i;
    wire       draining_d = ONE_AT_A_TIME && (ends || draining_q && !banked_i);
    wire [1:0] whole_d = whole_q + {1'b0, ends} - {1'b0, frame_done_i};

    assign opens_o = taken_i && between_frames_q;
    assign frame_code_o = {in_ram_q[oldest_bank_o], oldest_bank_o ? index_1_q : index_0_q};
    assign banked_codes_o = {in_ram_q[1], index_1_q, in_ram_q[0], index_0_q};

    always @(posedge clk_i) begin
        if (opens_o) begin
            in_ram_q[newest_bank_o] <= opening_code_i[INDEX_BITS];
            if (newest_bank_o) index_1_q <= index;
            else index_0_q <= index;
        end
        if (frame_done_i) in_ram_q[oldest_bank_o] <= 1'b0;
        if (taken_i) between_frames_q <= tlast_i;
        {newest_bank_o, oldest_bank_o} <= {newest_bank_o ^ ends, oldest_bank_o ^ frame_done_i};
        {whole_q, draining_q, has_room_o} <= {whole_d, draining_d, !whole_d[1] && !draining_d};
        if (reset_i) begin
            between_frames_q <= 1'b1;
            {newest_bank_o, oldest_bank_o, whole_q, draining_q, has_room_o} <= 6'd0;
            in_ram_q <= 2'b00;
        end
    end

endmodule

`default_nettype wire
