// Where each frame of slots_proof is in the core: the facts that make that proof inductive. They are
// proved along with it. prove.sh connects each probe to the signal of that name in the core's parts.

`default_nettype none

module slots_invariants #(
    // As in slots_proof
    parameter integer SLOTS = 2,
    parameter integer MOST_INSIDE = 4
) (
    input wire                     started,
    input wire                     was_reset,
    input wire                     tvalid,
    // What slots_proof knows from the ports
    input wire                     between_frames,
    input wire [2:0]               frames,
    input wire [8*MOST_INSIDE-1:0] dests,
    input wire [MOST_INSIDE-1:0]   has_code,
    input wire [MOST_INSIDE-1:0]   needs_ram,
    input wire [SLOTS-1:0]         slots_filled,
    input wire [SLOTS-1:0]         slots_in_ram,
    input wire                     loading,
    input wire [$clog2(SLOTS)-1:0] slot
);

    localparam integer INDEX_BITS = $clog2(SLOTS);
    // States of pacstack_gather and of pacstack_search
    localparam [1:0] LOAD = 2'd0, WAIT = 2'd1, FETCH = 2'd2, DRAIN = 2'd3;
    localparam [2:0] IDLE = 3'd0, RUN = 3'd1, FINISH = 3'd6;

    /* verilator lint_off UNDRIVEN */ // prove.sh drives the probes
    (* keep *) wire [(1<<INDEX_BITS)-1:0] filled, in_ram;
    (* keep *) wire [INDEX_BITS-1:0]      slot_q, index_0_q, index_1_q;
    (* keep *) wire [INDEX_BITS:0]        readout_code;
    (* keep *) wire [7:0]                 oldest;
    (* keep *) wire [2:0]                 head_q, tail_q;
    (* keep *) wire [7:1]                 last_q;
    (* keep *) wire [2:0]                 search_state;
    (* keep *) wire [1:0]                 whole_q, in_ram_q, gather_state, full_q, misshapen_q, status, result_status;
    (* keep *) wire                       loading_q, between_frames_q, newest_bank, oldest_bank, has_room, known;
    (* keep *) wire                       held, misshapen, tready, word_valid, word_last, write_bank_q, read_bank_q;
    (* keep *) wire                       ready, running_q, busy, delivering_q, draining_q, side_between_frames, fetched_q;
    /* verilator lint_on UNDRIVEN */

    // From the oldest: the output register, the readout, the full banks, and the frame that is on its way in
    wire       delivering = busy && delivering_q;
    wire [1:0] first_banked = {1'b0, tvalid} + {1'b0, delivering};
    wire [1:0] banked = {&full_q, ^full_q};
    wire       gathering = gather_state != LOAD;
    wire [2:0] admitted = {1'b0, whole_q} + {2'b00, !between_frames};
    wire [2:0] queued = tail_q - head_q;
    wire [1:0] first_queued = {1'b0, tvalid} + {1'b0, fetched_q};

    always @* if (started) begin
        assert (filled[SLOTS-1:0] == slots_filled && filled >> SLOTS == 0 && in_ram[SLOTS-1:0] == slots_in_ram);
        assert (loading_q == loading);
        if (loading) assert (slot_q == slot && {1'b0, slot} < SLOTS[INDEX_BITS:0] && !filled[slot]);

        assert (between_frames_q == between_frames && admitted <= 3'd2 && frames == {1'b0, first_banked} + admitted);
        assert ({1'b0, whole_q} == {1'b0, banked} + {2'b00, gathering});
        assert (oldest_bank == read_bank_q && newest_bank == (oldest_bank ^ whole_q[0]));
        assert (write_bank_q == (read_bank_q ^ banked[0]) && full_q[read_bank_q] == |full_q);
        if (was_reset) assert (frames == 3'd0 && !has_room && !tready && !ready);
        if (!was_reset) assert (has_room == (!whole_q[1] && !gathering) && tready == !gathering && ready == !banked[1]);

        assert (draining_q == gathering);
        if (gathering) assert (between_frames);
        if (word_last) assert (word_valid);
        // The mark of the last row is in one stage while the gather drains, and otherwise in none.
        assert (({word_last, last_q} & ({word_last, last_q} - 8'd1)) == 8'd0);
        assert (|{word_last, last_q} == (gather_state == DRAIN));

        assert (running_q == (search_state == RUN));
        if (search_state != IDLE) assert (|full_q);
        if (search_state != IDLE && misshapen_q[read_bank_q]) assert (search_state == FINISH && &status);

        // The side band holds the tdest of every frame that is not in the output register.
        assert (side_between_frames == between_frames && {1'b0, frames} == {1'b0, queued} + {2'b00, first_queued});
        if (fetched_q) assert (oldest == dests[8*tvalid +: 8]);

        if (delivering) begin
            assert (fetched_q && readout_code == {needs_ram[{1'b0, tvalid}], dests[8*tvalid +: INDEX_BITS]});
            if (!has_code[{1'b0, tvalid}]) assert (&result_status);
        end
    end

    genvar i;
    generate
        for (i = 0; i < 2; i = i + 1) begin : g_admitted
            wire       bank = oldest_bank ^ i[0];
            wire [1:0] place = first_banked + i[1:0];
            wire       is_walked = gather_state == FETCH || gather_state == DRAIN || gather_state == WAIT && !held;

            always @* if (started && i[2:0] < admitted) begin
                assert ((bank ? index_1_q : index_0_q) == dests[8*place +: INDEX_BITS]);
                assert (in_ram_q[bank] == needs_ram[place]);
                if (!has_code[place]) assert (i[1:0] < banked ? misshapen_q[bank] : !known && (misshapen || !is_walked));
            end
        end

        for (i = 0; i < 8; i = i + 1) begin : g_word
            /* verilator lint_off UNDRIVEN */ // prove.sh drives the probes
            (* keep *) wire [7:0] word;
            /* verilator lint_on UNDRIVEN */
            wire [2:0] behind = i[2:0] - head_q;
            wire [1:0] place = first_queued + behind[1:0];

            always @* if (started && behind < queued) assert (word == dests[8*place +: 8]);
        end
    endgenerate

endmodule

`default_nettype wire
