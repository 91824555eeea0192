// A pipeline register that only some cores need. In the others it is a wire.

`default_nettype none

module pacstack_hold #(
    parameter integer WIDTH = 1,
    // 1 for a register, and 0 for a wire
    parameter integer CLOCKS = 1
) (
    input  wire             clk_i,
    input  wire             enable_i,
    input  wire [WIDTH-1:0] word_i,
    output wire [WIDTH-1:0] word_o
);

    generate
        if (CLOCKS > 0) begin : g_register
            reg [WIDTH-1:0] word_q;

            always @(posedge clk_i) if (enable_i) word_q <= word_i;

            assign word_o = word_q;
        end else begin : g_wire
            wire unused = &{1'b0, clk_i, enable_i};

            assign word_o = word_i;
        end
    endgenerate

endmodule

`default_nettype wire
