// Scales each frame of a stream so that its magnitudes add up to a target. A frame waits in a FIFO
// while they are summed, and is multiplied as it leaves. With a ready sink it takes a beat in every
// clock, whatever the frames' lengths.
//
// Gain g, from 0 to 31, is (4 + g % 4) * 2^(g / 4 - shift_i). It comes at least as near to the target
// as the gain below it if the frame's sum is at most bound g % 4, halved g / 4 times.
//
// A frame that is too long goes through in pieces of the right length, so that it cannot fill the FIFO.

`default_nettype none

module pacstack_auto_gain #(
    // LLRs in a beat
    parameter integer LANES = 16,
    // Beats in the longest frame
    parameter integer BEATS = 8,
    // 1 to give the sum of a beat and the FIFO's output a further clock each, as they need in a large core
    parameter integer SLACK = 0
) (
    input  wire                                     clk_i,
    input  wire                                     reset_i,

    // The frame's code, steady while any of the frame is inside: its last beat, the lanes of that beat
    // which hold nothing, the range of its gains, and its four bounds, the first lowest
    input  wire [$clog2(BEATS)-1:0]                 last_beat_i,
    input  wire [LANES-1:0]                         spare_lanes_i,
    input  wire [3:0]                               shift_i,
    input  wire [4*(9+$clog2(LANES*BEATS))-1:0]     bounds_i,

    input  wire [LANES*8-1:0]                       s_tdata_i,
    input  wire                                     s_tvalid_i,
    output reg                                      s_tready_o,
    input  wire                                     s_tlast_i,
    // A bit that travels with its beat
    input  wire                                     s_tuser_i,

    output reg  [LANES*8-1:0]                       m_tdata_o,
    output wire                                     m_tvalid_o,
    input  wire                                     m_tready_i,
    output wire                                     m_tlast_o,
    output wire                                     m_tuser_o
);

    localparam integer LAST_BEAT = BEATS - 1;
    localparam integer BEAT_BITS = $clog2(BEATS);
    localparam integer BEAT_SUM_BITS = 7 + $clog2(LANES);
    localparam integer SUM_BITS = BEAT_SUM_BITS + BEAT_BITS;
    localparam integer BOUND_BITS = SUM_BITS + 2;
    // The last stage of the way in, and of the way out
    localparam integer LAST = 3 + SLACK;
    // Room for a frame, and for the beats that arrive while its gain is worked out
    localparam integer ADDRESS_BITS = $clog2(BEATS + 8);

    // No such module exists, so elaboration stops and shows its name.
    generate
        if (BEATS < 2) begin : g_bad_length
            error_a_frame_must_have_at_least_2_beats u_error ();
        end
    endgenerate

    // ---- Measuring. The stages hold the magnitudes, their sum in a beat, their sum in a piece, and
    // which gains are not too large for that sum. ----

    reg [BEAT_BITS-1:0]     beat_q;
    // For each stage: whether it holds a beat, and whether that beat ends a piece
    reg [LAST:0]            held_q, closes_q;
    reg [LAST-2:0]          opens_q;
    reg                     last_q, user_q;
    reg [LANES-1:0]         signs_q;
    reg [LANES*7-1:0]       magnitudes_q;
    reg [BEAT_SUM_BITS-1:0] beat_sum_q;
    reg [SUM_BITS-1:0]      sum_q;
    reg [31:1]              needed_q;

    wire                     taken = s_tvalid_i && s_tready_o;
    wire                     last_beat = beat_q == last_beat_i || beat_q == LAST_BEAT[BEAT_BITS-1:0];
    wire [BEAT_SUM_BITS-1:0] beat_sum;

    genvar i, g;
    generate
        for (i = 0; i < LANES; i = i + 1) begin : g_measure
            wire [7:0] llr = s_tdata_i[8*i +: 8];
            wire [7:0] magnitude = llr[7] ? 8'd0 - llr : llr;
            wire       spare = last_beat && spare_lanes_i[i];

            always @(posedge clk_i)
                {signs_q[i], magnitudes_q[7*i +: 7]} <= {llr[7], magnitude[6:0] | {7{magnitude[7]}}} & {8{!spare}};
        end

        if (LANES > 4) begin : g_quarters
            localparam integer QUARTER = LANES / 4, QUARTER_BITS = BEAT_SUM_BITS - 2;

            wire [4*QUARTER_BITS-1:0] quarters_d, quarters;

            for (i = 0; i < 4; i = i + 1) begin : g_quarter
                pacstack_sum #(.TERMS(QUARTER), .TERM_BITS(7)) u_sum (
                    .terms_i(magnitudes_q[7*QUARTER*i +: 7*QUARTER]), .sum_o(quarters_d[QUARTER_BITS*i +: QUARTER_BITS])
                );
            end

            pacstack_hold #(.WIDTH(4 * QUARTER_BITS), .CLOCKS(SLACK)) u_quarters (
                .clk_i(clk_i), .enable_i(1'b1), .word_i(quarters_d), .word_o(quarters)
            );
            pacstack_sum #(.TERMS(4), .TERM_BITS(QUARTER_BITS)) u_sum (.terms_i(quarters), .sum_o(beat_sum));
        end else begin : g_whole
            wire [LANES*7-1:0] magnitudes;

            pacstack_hold #(.WIDTH(LANES * 7), .CLOCKS(SLACK)) u_magnitudes (
                .clk_i(clk_i), .enable_i(1'b1), .word_i(magnitudes_q), .word_o(magnitudes)
            );

            if (LANES > 1) begin : g_sum
                pacstack_sum #(.TERMS(LANES), .TERM_BITS(7)) u_sum (.terms_i(magnitudes), .sum_o(beat_sum));
            end else begin : g_single
                assign beat_sum = magnitudes;
            end
        end

        for (g = 1; g < 32; g = g + 1) begin : g_gain
            wire [BOUND_BITS-1:0] largest_sum = bounds_i[g % 4 * BOUND_BITS +: BOUND_BITS] >> g / 4;

            always @(posedge clk_i) needed_q[g] <= {2'b00, sum_q} <= largest_sum;
        end
    endgenerate

    reg [4:0] gain;

    // The gains that are not too large are those from 1 up to some gain, which is the one to use.
    integer candidate;
    always @* begin
        gain = {5{needed_q[31]}};
        for (candidate = 1; candidate < 31; candidate = candidate + 1)
            gain = gain | candidate[4:0] & {5{needed_q[candidate] && !needed_q[candidate+1]}};
    end

    always @(posedge clk_i) begin
        if (reset_i || taken && (s_tlast_i || last_beat)) beat_q <= {BEAT_BITS{1'b0}};
        else if (taken) beat_q <= beat_q + 1'b1;
        held_q <= reset_i ? {(LAST + 1){1'b0}} : {held_q[LAST-1:0], taken};
        closes_q <= {closes_q[LAST-1:0], s_tlast_i || last_beat};
        opens_q <= {opens_q[LAST-3:0], beat_q == {BEAT_BITS{1'b0}}};
        {last_q, user_q} <= {s_tlast_i, s_tuser_i};
        beat_sum_q <= beat_sum;
        if (held_q[LAST-2]) sum_q <= (opens_q[LAST-2] ? {SUM_BITS{1'b0}} : sum_q) + {{BEAT_BITS{1'b0}}, beat_sum_q};
    end

    // ---- The FIFO. A piece's gain has the address of its first beat. ----

    // Counts of the beats that were written, measured, given a gain, and read
    reg [ADDRESS_BITS-1:0] written_q, measured_q, released_q, read_q;
    reg [ADDRESS_BITS-1:0] inside_q;
    // For each stage of the way out: whether it holds a beat, whether that beat ends a frame, and its user bit
    reg [LAST:0]           leaving_q;
    reg [LAST:1]           ends_q, users_q;

    wire advance = !m_tvalid_o || m_tready_i;
    wire reads = advance && read_q != released_q;
    wire releases = held_q[LAST] && closes_q[LAST];

    wire [ADDRESS_BITS-1:0] inside_d = inside_q + {{(ADDRESS_BITS - 1){reads && !taken}}, reads != taken};
    wire                    stored_opens, stored_last, stored_user;
    wire [LANES-1:0]        stored_signs;
    wire [LANES*7-1:0]      stored_magnitudes;
    wire [4:0]              stored_gain;

    pacstack_ram #(.WIDTH(LANES * 8 + 3), .WORDS(1 << ADDRESS_BITS)) u_beats (
        .clk(clk_i),
        .write(held_q[0]), .write_address(written_q), .write_data({opens_q[0], last_q, user_q, signs_q, magnitudes_q}),
        .read(reads && !reset_i), .read_address(read_q),
        .read_data({stored_opens, stored_last, stored_user, stored_signs, stored_magnitudes})
    );

    pacstack_ram #(.WIDTH(5), .WORDS(1 << ADDRESS_BITS)) u_gains (
        .clk(clk_i),
        .write(releases), .write_address(released_q), .write_data(gain),
        .read(reads && !reset_i), .read_address(read_q), .read_data(stored_gain)
    );

    always @(posedge clk_i) begin
        if (reset_i) begin
            {written_q, measured_q, released_q, read_q, inside_q} <= {(5 * ADDRESS_BITS){1'b0}};
            s_tready_o <= 1'b0;
            leaving_q <= {(LAST + 1){1'b0}};
        end else begin
            if (held_q[0]) written_q <= written_q + 1'b1;
            if (held_q[LAST]) measured_q <= measured_q + 1'b1;
            if (releases) released_q <= measured_q + 1'b1;
            if (reads) read_q <= read_q + 1'b1;
            inside_q <= inside_d;
            s_tready_o <= !(&inside_d);
            if (advance) leaving_q <= {leaving_q[LAST-1:0], reads};
        end
    end

    // ---- Scaling. The stages hold the product, the product in halves of a step, and the byte. ----

    reg  [4:0] gain_q;
    // How far to shift a product that has seven zeros below it
    reg  [4:0] shift_q;
    wire [4:0] gain_d = leaving_q[0] && stored_opens ? stored_gain : gain_q;

    wire [4:0]         beat_gain = SLACK > 0 ? gain_q : gain_d;
    wire [LANES-1:0]   beat_signs;
    wire [LANES*7-1:0] beat_magnitudes;

    pacstack_hold #(.WIDTH(LANES * 8), .CLOCKS(SLACK)) u_beat (
        .clk_i(clk_i), .enable_i(advance), .word_i({stored_signs, stored_magnitudes}), .word_o({beat_signs, beat_magnitudes})
    );

    always @(posedge clk_i) begin
        if (advance) begin
            gain_q <= gain_d;
            shift_q <= {1'b0, shift_i - 4'd1} + {2'b00, ~beat_gain[4:2]};
            ends_q <= {ends_q[LAST-1:1], stored_last};
            users_q <= {users_q[LAST-1:1], stored_user};
        end
    end

    generate
        for (i = 0; i < LANES; i = i + 1) begin : g_scale
            reg [9:0] product_q;
            reg [7:0] halves_q;
            reg [1:0] negative_q;

            wire [9:0]  magnitude = {3'd0, beat_magnitudes[7*i +: 7]};
            wire [16:0] halves = {product_q, 7'd0} >> shift_q;
            // Adding a half to the inverted halves both negates and rounds away from zero.
            wire [8:0]  rounded = ({1'b0, halves_q} ^ {9{negative_q[1]}}) + 9'd1;
            wire        unused_half = rounded[0];

            always @(posedge clk_i) begin
                if (advance) begin
                    product_q <= (magnitude << 2) + (magnitude << 1 & {10{beat_gain[1]}}) + (magnitude & {10{beat_gain[0]}});
                    halves_q <= |halves[16:8] || &halves[7:0] ? 8'd254 : halves[7:0];
                    negative_q <= {negative_q[0], beat_signs[i]};
                    m_tdata_o[8*i +: 8] <= rounded[8:1];
                end
            end
        end
    endgenerate

    assign m_tvalid_o = leaving_q[LAST];
    assign {m_tlast_o, m_tuser_o} = {ends_q[LAST], users_q[LAST]};

endmodule

`default_nettype wire
