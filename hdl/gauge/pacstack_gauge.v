// Measures the confidence of a stack decoder's result. It encodes the result again, walks through the channel LLRs
// in the bank, and adds up the loss of every code bit. The search's metric would not do: it understates the losses
// once an internal LLR has saturated.
//
// With a threshold, it also walks through each frame before the search, as if every code bit agreed with its LLR.
// If even that falls short, the frame is too weak to be searched.
//
// Each step of a walk passes through these stages. The numbers are their clocks.
//
//   read a chunk, and --> pick WALK of its --> look up --> add them ----> balance 1 --> passes_o and
//   blocks of u 1         LLRs; encode 1       losses 1    1 + WALK_LEVEL               confidence_o 1

`default_nettype none

module pacstack_gauge #(
    // log2 of the longest mother code, of the LLRs in a word, and of the LLRs that a walk takes in a clock
    parameter integer DEPTH = 7,
    parameter integer LANE_LEVEL = 4,
    parameter integer WALK_LEVEL = 3,
    // Bits in an internal LLR
    parameter integer INTERNAL_BITS = 6,
    // For pacstack_loss. MAG_BITS is the width of a channel LLR's magnitude.
    parameter integer MAG_BITS = 1,
    parameter integer FRAC = 0,
    parameter integer SCALES = 1,
    parameter integer LOSS_BITS = 10,
    parameter [(9*SCALES<<MAG_BITS)-1:0] AGREEING = {9'd161, 9'd355},
    // For pacstack_confidence
    parameter [0:0] HAS_THRESHOLD = 1'b1,
    parameter integer LEAST = 0
) (
    input  wire                                   clk_i,
    input  wire                                   reset_i,

    // The frame's code: log2 of half its length, the position from which u is 0, the scale of its LLRs, and the
    // balance before any loss. That balance makes up for the losses of the shortened positions.
    input  wire [3:0]                             top_level_i,
    input  wire [DEPTH:0]                         end_i,
    input  wire [1:0]                             scale_i,
    input  wire [LOSS_BITS+DEPTH-1:0]             full_balance_i,

    // The search sees a frame from screened_o on, and must not search one that is too_weak_o. A frame that it will
    // not search anyway (skips_i) is passed on at once.
    input  wire                                   frame_valid_i,
    input  wire                                   skips_i,
    input  wire                                   frame_done_i,
    output wire                                   screened_o,
    output wire                                   too_weak_o,

    // The search has ended with a codeword, whose u comes a clock later. It must wait while measuring_o is high.
    input  wire                                   found_i,
    input  wire [(1<<DEPTH)-1:0]                  u_i,
    output wire                                   measuring_o,
    output wire                                   passes_o,
    output wire [11:0]                            confidence_o,

    // While reading_o is high, the gauge chooses the bank's chunk. Its LLRs come a clock later.
    output reg                                    reading_o,
    output wire [DEPTH-LANE_LEVEL-2:0]            read_chunk_o,
    input  wire [(INTERNAL_BITS<<LANE_LEVEL)-1:0] left_i,
    input  wire [(INTERNAL_BITS<<LANE_LEVEL)-1:0] right_i
);

    localparam integer N = 1 << DEPTH;
    localparam integer WALK = 1 << WALK_LEVEL;
    localparam integer STEP_BITS = DEPTH - WALK_LEVEL;
    localparam integer SLICE_LEVEL = LANE_LEVEL - WALK_LEVEL;
    localparam integer SLICES = 1 << SLICE_LEVEL;
    localparam integer SLICE_BITS = WALK * INTERNAL_BITS;
    localparam integer SUM_BITS = LOSS_BITS + DEPTH;

    // ---- Starting a walk, and its steps ----

    reg                 walking_q, screened_q, measured_q;
    reg [STEP_BITS-1:0] step_q;

    wire unscreened = HAS_THRESHOLD && frame_valid_i && !screened_q && !walking_q;
    wire starts = unscreened && !skips_i || measuring_o && !walking_q;

    // The top bit of a step's number says in which half of the frame it lies.
    wire [STEP_BITS-1:0] within_half = ~({STEP_BITS{1'b1}} << top_level_i - WALK_LEVEL[3:0]);
    wire [STEP_BITS-1:0] place = step_q & within_half;
    wire                 in_right_half = step_q != place;
    wire                 ends = reading_o && in_right_half && place == within_half;

    // Bit t of these is high t clocks after the start, and after the last step.
    wire [WALK_LEVEL+4:0] after_start;
    wire [WALK_LEVEL+5:0] after_end;

    pacstack_timeline #(.CLOCKS(WALK_LEVEL + 4)) u_start (.clk_i(clk_i), .reset_i(reset_i), .start_i(starts), .at_o(after_start));
    pacstack_timeline #(.CLOCKS(WALK_LEVEL + 5)) u_end (.clk_i(clk_i), .reset_i(reset_i), .start_i(ends), .at_o(after_end));

    wire totalled = after_end[WALK_LEVEL+4];
    wire finishes = after_end[WALK_LEVEL+5];

    always @(posedge clk_i) begin
        step_q <= reading_o ? step_q + 1'b1 : {STEP_BITS{1'b0}};
        if (reset_i || frame_done_i) begin
            {reading_o, walking_q, screened_q, measured_q} <= 4'd0;
        end else begin
            reading_o <= starts || reading_o && !ends;
            walking_q <= starts || walking_q && !finishes;
            screened_q <= screened_q || finishes || unscreened && skips_i;
            measured_q <= measured_q || finishes && found_i;
        end
    end

    assign screened_o = frame_valid_i && (!HAS_THRESHOLD || screened_q || unscreened && skips_i);
    assign too_weak_o = HAS_THRESHOLD && screened_q && !passes_o;
    assign measuring_o = found_i && !measured_q;
    assign read_chunk_o = place[STEP_BITS-2:SLICE_LEVEL];

    // ---- The code bits and the LLRs of a step ----

    // Both are picked by registers that are cleared unless they are chosen. On an FPGA the clearing is free, so this
    // takes half the logic of a multiplexer.
    wire [N-1:0]                   u = u_i & ~({N{1'b1}} << end_i);
    wire [2*SLICES*SLICE_BITS-1:0] words = {right_i, left_i};
    reg  [N-1:0]                   blocks_q;
    reg  [2*SLICES*SLICE_BITS-1:0] slices_q;
    // Which slice of which word the step takes, as {in the right half, slice}
    reg  [SLICE_LEVEL:0]           slice_q;
    reg  [SLICE_BITS-1:0]          llrs;
    reg  [WALK-1:0]                summed, code_bits_q;
    wire [WALK-1:0]                code_bits;
    reg                            found_q;

    integer block, slice;
    always @(posedge clk_i) begin
        // The polar transform adds into each block every block whose number has all of that block's ones.
        for (block = 0; block < N / WALK; block = block + 1)
            blocks_q[block*WALK +: WALK] <= (block[STEP_BITS-1:0] & step_q) == step_q ? u[block*WALK +: WALK] : {WALK{1'b0}};
        for (slice = 0; slice < 2 * SLICES; slice = slice + 1)
            slices_q[slice*SLICE_BITS +: SLICE_BITS] <=
                slice[SLICE_LEVEL:0] == slice_q ? words[slice*SLICE_BITS +: SLICE_BITS] : {SLICE_BITS{1'b0}};
        slice_q <= place[SLICE_LEVEL:0];
        slice_q[SLICE_LEVEL] <= in_right_half;
        {found_q, code_bits_q} <= {found_i, code_bits};
    end

    integer part;
    always @* begin
        {summed, llrs} = {(WALK + SLICE_BITS){1'b0}};
        for (part = 0; part < N / WALK; part = part + 1) summed = summed ^ blocks_q[part*WALK +: WALK];
        for (part = 0; part < 2 * SLICES; part = part + 1) llrs = llrs | slices_q[part*SLICE_BITS +: SLICE_BITS];
    end

    pacstack_polar #(.LEVEL(WALK_LEVEL)) u_polar (.u_i(summed), .x_o(code_bits));

    wire [WALK*MAG_BITS-1:0] magnitudes;
    wire [WALK-1:0]          contradicts;

    genvar i;
    generate
        for (i = 0; i < WALK; i = i + 1) begin : g_lane
            assign magnitudes[i*MAG_BITS +: MAG_BITS] = llrs[i*INTERNAL_BITS +: MAG_BITS];
            assign contradicts[i] = found_q && llrs[(i+1)*INTERNAL_BITS-1] != code_bits_q[i];
        end
    endgenerate

    // ---- The sum of their losses ----

    wire [WALK*LOSS_BITS-1:0] losses;
    wire [SUM_BITS-1:0]       total;
    reg  [SUM_BITS:0]         balance_q;

    pacstack_loss #(
        .LANES(WALK), .MAG_BITS(MAG_BITS), .FRAC(FRAC), .SCALES(SCALES), .LOSS_BITS(LOSS_BITS), .AGREEING(AGREEING)
    ) u_loss (.scale_i(scale_i), .magnitudes_i(magnitudes), .contradicts_i(contradicts), .losses_o(losses));

    pacstack_total #(.LANES(WALK), .TERM_BITS(LOSS_BITS), .SUM_BITS(SUM_BITS)) u_total (
        .clk_i(clk_i), .restart_i(after_start[WALK_LEVEL+4]), .terms_i(losses), .total_o(total)
    );

    always @(posedge clk_i) if (totalled) balance_q <= {1'b0, full_balance_i} - {1'b0, total};

    pacstack_confidence #(.BALANCE_BITS(SUM_BITS + 1), .HAS_THRESHOLD(HAS_THRESHOLD), .LEAST(LEAST)) u_confidence (
        .clk_i(clk_i), .balance_i(balance_q), .passes_o(passes_o), .confidence_o(confidence_o)
    );

    // For lint: only some clocks of the timelines are needed, and only a shortened position has a larger magnitude
    // than a channel LLR.
    wire unused = &{1'b0, after_start, after_end, llrs};

endmodule

`default_nettype wire
