// Why the bucket queue keeps its promises: the facts that make queue_proof inductive. They hold
// whenever the queue is idle, which it is at least every fifth clock, and are proved along with
// the rest. prove.sh connects each probe to the queue's signal of that name.

`default_nettype none

module bucket_invariants #(
    // As in queue_proof
    parameter integer PATHS = 4,
    parameter integer PATH_ADDRESS_BITS = 2,
    parameter integer METRIC_BITS = 2,
    parameter integer OFFSET_BITS = 0
) (
    input wire                         started,
    input wire                         client_waits,
    input wire [PATHS-1:0]             held,
    input wire [PATHS*METRIC_BITS-1:0] metrics,
    input wire [PATHS*PATHS-1:0]       newer
);

    localparam integer BUCKETS = 1 << METRIC_BITS;
    localparam [PATHS-1:0] FIRST_ADDRESS = 1;

    /* verilator lint_off UNDRIVEN */ // prove.sh drives the probes
    (* keep *) wire [2:0]                   state_q;
    (* keep *) wire [BUCKETS-1:0]           occupied;
    (* keep *) wire [PATH_ADDRESS_BITS:0]   count_q, new_head, head;
    (* keep *) wire [PATH_ADDRESS_BITS-1:0] fresh_q, free_head_q;
    (* keep *) wire [METRIC_BITS-1:0]       changing_bucket_q;
    (* keep *) wire                         fresh_left_q, ready_for_push_q, linking_q, changing_q, empty;
    /* verilator lint_on UNDRIVEN */

    wire                         idle = started && state_q == 3'd0;
    wire [PATH_ADDRESS_BITS-1:0] newcomer = new_head[PATH_ADDRESS_BITS-1:0];
    wire [PATH_ADDRESS_BITS:0]   used = fresh_left_q ? {1'b0, fresh_q} : PATHS[PATH_ADDRESS_BITS:0];

    // Each address's link, as it will be once a pending write has landed
    wire [PATHS*PATH_ADDRESS_BITS-1:0] nexts;

    genvar b, i, j;
    generate
        if (OFFSET_BITS > 0) begin : g_paged
            localparam integer PAGES = BUCKETS >> OFFSET_BITS;
            localparam integer WIDTH = 1 << OFFSET_BITS;
            localparam [BUCKETS-1:0] BOTTOM = 1, TOP = BOTTOM << BUCKETS - 1;

            /* verilator lint_off UNDRIVEN */ // prove.sh drives the probes
            (* keep *) wire [PAGES-1:0]         pages_q;
            (* keep *) wire [$clog2(PAGES)-1:0] page_q;
            (* keep *) wire [WIDTH-1:0]         changed;
            (* keep *) wire                     writing_q;
            (* keep *) wire [METRIC_BITS-1:0]   highest, lowest;
            /* verilator lint_on UNDRIVEN */

            always @* if (idle) begin
                if (|occupied) assert (occupied >> highest == BOTTOM && occupied << ~lowest == TOP);
                if (~|occupied) assert (~|highest && &lowest);
            end

            for (b = 0; b < PAGES; b = b + 1) begin : g_page
                /* verilator lint_off UNDRIVEN */ // prove.sh drives the probes
                (* keep *) wire [WIDTH-1:0] word;
                /* verilator lint_on UNDRIVEN */
                wire [WIDTH-1:0] landed = writing_q && page_q == b[$clog2(PAGES)-1:0] ? changed : word;

                assign occupied[b*WIDTH +: WIDTH] = landed & {WIDTH{pages_q[b]}};
                always @* if (idle && pages_q[b]) assert (|landed);
            end
        end

        for (b = 0; b < BUCKETS; b = b + 1) begin : g_head
            /* verilator lint_off UNDRIVEN */ // prove.sh drives the probes
            (* keep *) wire [PATH_ADDRESS_BITS:0] word;
            /* verilator lint_on UNDRIVEN */
            wire [PATH_ADDRESS_BITS:0] first = changing_q && changing_bucket_q == b[METRIC_BITS-1:0] ? new_head : word;
            wire [PATHS-1:0]           members;
            for (i = 0; i < PATHS; i = i + 1) begin : g_member
                assign members[i] = held[i] && metrics[i*METRIC_BITS +: METRIC_BITS] == b[METRIC_BITS-1:0];
            end

            // A list starts at its newest member.
            always @* if (idle) begin
                assert (occupied[b] == |members);
                if (|members) assert (leads_to(first, members));
            end
        end

        for (i = 0; i < PATHS; i = i + 1) begin : g_link
            /* verilator lint_off UNDRIVEN */ // prove.sh drives the probes
            (* keep *) wire [PATH_ADDRESS_BITS:0] word;
            /* verilator lint_on UNDRIVEN */
            wire [PATH_ADDRESS_BITS:0] link = linking_q && newcomer == i[PATH_ADDRESS_BITS-1:0] ? head : word;
            wire [PATHS-1:0]           older, older_peers;

            assign nexts[i*PATH_ADDRESS_BITS +: PATH_ADDRESS_BITS] = link[PATH_ADDRESS_BITS-1:0];

            for (j = 0; j < PATHS; j = j + 1) begin : g_other
                assign older[j] = i != j && held[j] && newer[i*PATHS + j];
                assign older_peers[j] =
                    older[j] && metrics[i*METRIC_BITS +: METRIC_BITS] == metrics[j*METRIC_BITS +: METRIC_BITS];

                // Age orders the paths totally.
                always @* if (idle && i != j && held[i] && held[j]) begin
                    assert (newer[i*PATHS + j] != newer[j*PATHS + i]);
                    if (older[j]) assert ((g_link[j].older & ~older) == {PATHS{1'b0}});
                end
            end

            // A path links to the newest of its older peers.
            always @* if (idle && held[i]) begin
                assert (i[PATH_ADDRESS_BITS:0] < used);
                if (|older_peers) assert (leads_to(link, older_peers));
            end
        end

        // The free list holds, once each, the addresses that were used and are not held.
        for (i = 0; i < PATHS; i = i + 1) begin : g_free
            wire [PATH_ADDRESS_BITS-1:0] address;
            wire [PATHS-1:0]             taken;
            if (i == 0) begin : g_first
                assign {address, taken} = {free_head_q, held};
            end else begin : g_later
                assign address = nexts[g_free[i-1].address*PATH_ADDRESS_BITS +: PATH_ADDRESS_BITS];
                assign taken = g_free[i-1].taken | FIRST_ADDRESS << g_free[i-1].address;
            end
            always @* if (idle && i[PATH_ADDRESS_BITS:0] < used - count_q)
                assert ({1'b0, address} < used && !taken[address]);
        end
    endgenerate

    // The link names the newest of the set, and says whether there are others.
    function leads_to(input [PATH_ADDRESS_BITS:0] link, input [PATHS-1:0] set);
        reg [PATH_ADDRESS_BITS-1:0] address;
        reg [PATHS-1:0]             others;
        begin
            address = link[PATH_ADDRESS_BITS-1:0];
            others = set & ~(FIRST_ADDRESS << address);
            leads_to = others != set && link[PATH_ADDRESS_BITS] == |others
                       && (others & ~newer[address*PATHS +: PATHS]) == {PATHS{1'b0}};
        end
    endfunction

    reg [PATH_ADDRESS_BITS:0] paths_held;
    integer           position;
    always @* begin
        paths_held = {(PATH_ADDRESS_BITS + 1){1'b0}};
        for (position = 0; position < PATHS; position = position + 1)
            paths_held = paths_held + {{PATH_ADDRESS_BITS{1'b0}}, held[position]};
        if (idle) assert (count_q == paths_held && !client_waits && ready_for_push_q == fresh_left_q);
        if (idle) assert (empty == (held == {PATHS{1'b0}}));
        if (idle && fresh_left_q) assert (used < PATHS[PATH_ADDRESS_BITS:0]);
        if (idle && linking_q) assert ({1'b0, newcomer} < PATHS[PATH_ADDRESS_BITS:0] && held[newcomer]);
    end

endmodule

`default_nettype wire
