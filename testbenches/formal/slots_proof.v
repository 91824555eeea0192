// The AXI4-Stream and AXI4-Lite rules of a core with slots, whatever its tables hold. The streams'
// inputs and every power-up value are free. The master only has to hold a write until it is taken.

`default_nettype none

module slots_proof #(
    // The core's slots, and those that a reset fills
    parameter integer SLOTS = 2,
    parameter integer CODES = 1,
    // The widths of its ports
    parameter integer IN_BITS = 16,
    parameter integer OUT_BITS = 8,
    parameter integer USER_BITS = 6
) (
    input wire               aclk,
    input wire               want_reset,
    input wire [IN_BITS-1:0] s_axis_tdata,
    // One bit more than the slots need is enough to name an unknown one.
    input wire [$clog2(SLOTS):0] want_dest,
    input wire               s_axis_tvalid,
    input wire               s_axis_tlast,
    input wire               m_axis_tready,
    input wire [11:0]        s_axil_awaddr, s_axil_araddr,
    input wire [2:0]         s_axil_awprot, s_axil_arprot,
    input wire [31:0]        s_axil_wdata,
    input wire [3:0]         s_axil_wstrb,
    input wire               s_axil_awvalid, s_axil_wvalid, s_axil_bready, s_axil_arvalid, s_axil_rready
);

    localparam integer INDEX_BITS = $clog2(SLOTS);
    // Two banks, the readout and the output register
    localparam integer MOST_INSIDE = 4;
    localparam [11:2] SLOT = 10'd0, WORD = 10'd1, CHECKSUM = 10'd2;

    reg started_q = 1'b0;
    reg was_reset_q;

    wire                 aresetn = started_q && !want_reset;
    wire [7:0]           s_axis_tdest = 8'(want_dest);
    wire                 s_axis_tready, m_axis_tvalid, m_axis_tlast;
    wire [OUT_BITS-1:0]  m_axis_tdata;
    wire [7:0]           m_axis_tdest;
    wire [USER_BITS-1:0] m_axis_tuser;
    wire                 s_axil_awready, s_axil_wready, s_axil_bvalid, s_axil_arready, s_axil_rvalid;
    wire [1:0]           s_axil_bresp, s_axil_rresp;
    wire [31:0]          s_axil_rdata;

    pacstack_decoder u_decoder (.*);

    always @(posedge aclk) {started_q, was_reset_q} <= {1'b1, !aresetn};

    // ---- The bus ----

    reg        address_held_q, data_held_q, read_held_q, written_q, read_q, b_held_q, r_held_q;
    reg [11:0] awaddr_q;
    reg [35:0] wdata_q;
    reg [1:0]  bresp_q;
    reg [33:0] rdata_q;

    always @(posedge aclk) begin
        {address_held_q, data_held_q} <= {2{aresetn}} & {s_axil_awvalid && !s_axil_awready, s_axil_wvalid && !s_axil_wready};
        read_held_q <= aresetn && s_axil_arvalid && !s_axil_arready;
        {written_q, read_q} <= {2{aresetn}} & {s_axil_awvalid && s_axil_awready, s_axil_arvalid && s_axil_arready};
        {b_held_q, r_held_q} <= {2{aresetn}} & {s_axil_bvalid && !s_axil_bready, s_axil_rvalid && !s_axil_rready};
        {awaddr_q, wdata_q} <= {s_axil_awaddr, s_axil_wstrb, s_axil_wdata};
        {bresp_q, rdata_q} <= {s_axil_bresp, s_axil_rresp, s_axil_rdata};
    end

    always @* if (started_q) begin
        if (address_held_q) assume (s_axil_awvalid && s_axil_awaddr == awaddr_q);
        if (data_held_q) assume (s_axil_wvalid && {s_axil_wstrb, s_axil_wdata} == wdata_q);
        if (read_held_q) assume (s_axil_arvalid);

        // An address and its data move together. Each access gets one response, which stays until it is taken.
        assert ((s_axil_awvalid && s_axil_awready) == (s_axil_wvalid && s_axil_wready));
        assert (s_axil_bvalid == (written_q || b_held_q) && !(written_q && b_held_q));
        assert (s_axil_rvalid == (read_q || r_held_q) && !(read_q && r_held_q));
        if (b_held_q) assert (s_axil_bresp == bresp_q);
        if (r_held_q) assert ({s_axil_rresp, s_axil_rdata} == rdata_q);
    end

    // ---- The slots, as the master's writes and their responses leave them ----

    reg [SLOTS-1:0]      filled_q, filled, in_ram_q, in_ram;
    reg [INDEX_BITS-1:0] slot_q, slot;
    reg                  loading_q, loading;

    wire accepted = written_q && s_axil_bresp == 2'b00;

    always @* begin
        {filled, in_ram, slot, loading} = {filled_q, in_ram_q, slot_q, loading_q};
        if (written_q) loading = accepted && awaddr_q[11:2] != CHECKSUM;
        if (accepted && awaddr_q[11:2] == SLOT) slot = wdata_q[INDEX_BITS-1:0];
        if (accepted && awaddr_q[11:2] == SLOT) filled[slot] = 1'b0;
        if (accepted && awaddr_q[11:2] == CHECKSUM) filled[slot] = 1'b1;
        if (accepted && awaddr_q[11:2] == CHECKSUM) in_ram[slot] = 1'b1;
    end

    always @(posedge aclk) begin
        {filled_q, in_ram_q, slot_q, loading_q} <= {filled, in_ram, slot, loading};
        if (!aresetn) {filled_q, in_ram_q, loading_q} <= {~({SLOTS{1'b1}} << CODES), {SLOTS{1'b0}}, 1'b0};
    end

    // ---- The frames, from their first beat; the oldest is the lowest ----

    reg                          between_frames_q, stalled_q;
    reg [OUT_BITS+USER_BITS+7:0] offered_q;
    reg [2:0]                    inside_q;
    reg [8*MOST_INSIDE-1:0]      dests_q;
    reg [MOST_INSIDE-1:0]        has_code_q, needs_ram_q;

    wire       beat_in = s_axis_tvalid && s_axis_tready;
    wire       opens = beat_in && between_frames_q;
    wire       frame_out = m_axis_tvalid && m_axis_tready;
    wire [2:0] staying = inside_q - {2'b00, frame_out};
    wire       has_code = s_axis_tdest < SLOTS[7:0] && filled[s_axis_tdest[INDEX_BITS-1:0]];

    always @(posedge aclk) begin
        if (!aresetn || beat_in) between_frames_q <= !aresetn || s_axis_tlast;
        stalled_q <= aresetn && m_axis_tvalid && !m_axis_tready;
        offered_q <= {m_axis_tdest, m_axis_tuser, m_axis_tdata};
        inside_q <= aresetn ? staying + {2'b00, opens} : 3'd0;
        if (frame_out) begin
            dests_q <= dests_q >> 8;
            has_code_q <= has_code_q >> 1;
            needs_ram_q <= needs_ram_q >> 1;
        end
        if (opens) begin
            dests_q[8*staying[1:0] +: 8] <= s_axis_tdest;
            has_code_q[staying[1:0]] <= has_code;
            needs_ram_q[staying[1:0]] <= has_code && in_ram[s_axis_tdest[INDEX_BITS-1:0]];
        end
    end

    slots_invariants #(.SLOTS(SLOTS), .MOST_INSIDE(MOST_INSIDE)) u_probes (
        .started(started_q), .was_reset(was_reset_q), .tvalid(m_axis_tvalid), .between_frames(between_frames_q),
        .frames(inside_q), .dests(dests_q), .has_code(has_code_q), .needs_ram(needs_ram_q),
        .slots_filled(filled), .slots_in_ram(in_ram), .loading(loading), .slot(slot)
    );

    wire writes_tables = loading && s_axil_awvalid && s_axil_awready && s_axil_awaddr[11:2] == WORD;

    integer place;
    always @* if (started_q) begin
        if (was_reset_q) assert (!m_axis_tvalid && !s_axis_tready);
        if (stalled_q) assert (m_axis_tvalid && {m_axis_tdest, m_axis_tuser, m_axis_tdata} == offered_q);
        // Each result answers one whole frame, in order and with its tdest. One without a code has status 3.
        assert (inside_q <= MOST_INSIDE[2:0]);
        if (m_axis_tvalid) assert (m_axis_tlast && inside_q > {2'b00, !between_frames_q} && m_axis_tdest == dests_q[7:0]);
        if (m_axis_tvalid && !has_code_q[0]) assert (&m_axis_tuser[1:0]);
        // No word is written to a slot while a frame needs its tables.
        for (place = 0; place < MOST_INSIDE; place = place + 1)
            if (writes_tables && place[2:0] < inside_q && !(place == 0 && m_axis_tvalid))
                assert (!needs_ram_q[place] || dests_q[8*place +: INDEX_BITS] != slot);
    end

endmodule

`default_nettype wire
