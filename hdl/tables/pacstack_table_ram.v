// Holds one of the tables for every code slot. A slot's rows are loaded in order, 32 bits at a time. A load may end
// the table early, once it has given the rows that its code uses.

`default_nettype none

module pacstack_table_ram #(
    // Bits in a row
    parameter integer WIDTH = 96,
    // The rows after which the table is full
    parameter integer ROWS = 8,
    // log2 of the rows that a slot keeps. Any further ones are only padding.
    parameter integer KEPT_LEVEL = 3,
    // Code slots, at least 2
    parameter integer SLOTS = 8
) (
    input  wire                                clk_i,

    // restart_i begins a load of the slot that word_i names. Each load_i then gives the next 32 bits of a row, lowest
    // first, and ends_i ends the table.
    input  wire                                restart_i,
    input  wire                                load_i,
    input  wire                                ends_i,
    input  wire [31:0]                         word_i,
    // With a row's last word: the next row is 2^step_i rows on, unless is_last_i says that there is none. The table
    // of nodes needs these, since it keeps each node at the row of its first position.
    input  wire [2:0]                          step_i,
    input  wire                                is_last_i,
    output reg                                 full_o,

    // The address is {slot, row}. The row comes a clock after the read, and holds until the next read.
    input  wire                                read_i,
    input  wire [$clog2(SLOTS)+KEPT_LEVEL-1:0] address_i,
    output wire [WIDTH-1:0]                    row_o
);

    // A bad parameter instantiates a module that does not exist, so the tool stops with that name as the reason.
    generate
        if (SLOTS < 2) begin : g_bad_slots
            error_SLOTS_must_be_at_least_2 u_error ();
        end
        if (KEPT_LEVEL > $clog2(ROWS)) begin : g_bad_rows
            error_KEPT_LEVEL_must_not_exceed_log2_of_ROWS u_error ();
        end
    endgenerate

    localparam integer SLOT_BITS = $clog2(SLOTS);
    localparam integer ROW_BITS = $clog2(ROWS) + 1;
    localparam integer PARTS = (WIDTH + 31) / 32;
    localparam integer LAST_ROW = ROWS - 1;
    localparam [PARTS-1:0] FIRST_PART = 1;
    localparam [ROW_BITS-1:0] ONE_ROW = 1;

    reg [SLOT_BITS-1:0] slot_q;
    reg [ROW_BITS-1:0]  row_q;
    // One-hot: which 32 bits of the row come next
    reg [PARTS-1:0]     part_q;

    wire           row_ends = load_i && part_q[PARTS-1];
    wire           keeps = load_i && ~|row_q[ROW_BITS-1:KEPT_LEVEL];
    wire [PARTS:0] next_part = {part_q, 1'b0};
    // For lint: a row's last word may have bits to spare.
    wire           unused = &{1'b0, word_i, next_part[PARTS]};

    always @(posedge clk_i) begin
        if (restart_i || row_ends) part_q <= FIRST_PART;
        else if (load_i) part_q <= next_part[PARTS-1:0];

        if (restart_i) begin
            {slot_q, row_q, full_o} <= {word_i[SLOT_BITS-1:0], {ROW_BITS{1'b0}}, 1'b0};
        end else if (ends_i) begin
            full_o <= 1'b1;
        end else if (row_ends) begin
            row_q <= row_q + (ONE_ROW << step_i);
            full_o <= is_last_i || row_q == LAST_ROW[ROW_BITS-1:0];
        end
    end

    wire [SLOT_BITS+KEPT_LEVEL-1:0] write_address;

    genvar i;
    generate
        if (KEPT_LEVEL > 0) begin : g_rows
            assign write_address = {slot_q, row_q[KEPT_LEVEL-1:0]};
        end else begin : g_one_row
            assign write_address = slot_q;
        end

        for (i = 0; i < PARTS; i = i + 1) begin : g_part
            localparam integer BITS = i < PARTS - 1 ? 32 : WIDTH - 32 * i;

            pacstack_ram #(.WIDTH(BITS), .WORDS(SLOTS << KEPT_LEVEL)) u_ram (
                .clk(clk_i), .write(keeps && part_q[i]), .write_address(write_address), .write_data(word_i[BITS-1:0]),
                .read(read_i), .read_address(address_i), .read_data(row_o[32*i +: BITS])
            );
        end
    endgenerate

endmodule

`default_nettype wire
