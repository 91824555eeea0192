// A bounded priority queue in RAM: one linked list of slots for each metric value, newest first,
// and a bitmap of the lists that are not empty. When full, it drops the newest of its worst
// entries, the newcomer included. Its ports are those of pacstack_systolic_queue.
//
// A push takes one clock until every slot has been used once, which is nearly always. After that
// it takes up to five, to reuse a popped slot or to evict. A pop takes four.

`default_nettype none

module pacstack_bucket_queue #(
    // Entries
    parameter integer PATHS = 4096,
    // Bits in a metric, which is unsigned
    parameter integer METRIC_BITS = 7,
    // 0 keeps the bitmap in flip-flops; otherwise see pacstack_paged_bitmap
    parameter integer OFFSET_BITS = METRIC_BITS > 8 ? METRIC_BITS / 2 : 0
) (
    input  wire                     clk,
    input  wire                     clear,

    input  wire                     push,
    input  wire [METRIC_BITS-1:0]   push_metric,
    input  wire                     pop,
    output wire                     ready,

    output wire                     stores,
    output wire [$clog2(PATHS)-1:0] push_slot,
    output wire [$clog2(PATHS)-1:0] pop_slot,

    output reg                      empty,
    output wire [METRIC_BITS-1:0]   best
);

    // No such module exists, so elaboration stops and shows its name.
    generate
        if (PATHS < 2) begin : g_bad_paths
            error_PATHS_must_be_at_least_2 u_error ();
        end
    endgenerate

    localparam integer SLOT_BITS = $clog2(PATHS);
    localparam integer LAST_SLOT = PATHS - 1;
    localparam [SLOT_BITS:0] ONE_PATH = 1;

    localparam [2:0] IDLE = 3'd0;    // a push into a fresh slot ends here
    localparam [2:0] CHOOSE = 3'd1;  // best, worst and full_q are up to date
    localparam [2:0] HEAD = 3'd2;    // the chosen list's first slot arrives
    localparam [2:0] UNLINK = 3'd3;  // its link arrives, and it leaves the list
    localparam [2:0] REUSE = 3'd4;   // the first free slot's link arrives
    localparam [2:0] INSERT = 3'd5;  // the newcomer takes slot_q
    localparam [2:0] DROP = 3'd6;    // the newcomer is the worst

    reg [2:0]             state_q, state_d;
    reg                   ready_for_push_q, full_q;
    reg [METRIC_BITS-1:0] bucket_q;
    reg [SLOT_BITS:0]     count_q;
    // Slots from fresh_q on have not been used in this frame.
    reg [SLOT_BITS-1:0]   fresh_q;
    reg                   fresh_left_q;
    reg [SLOT_BITS-1:0]   free_head_q, slot_q;
    // The chosen list has only slot_q.
    reg                   ends_q;
    // An inserted slot is linked to the list's old head a clock later, when that has been read.
    reg                   linking_q;
    // A list's new head is written in that later clock too, and a read of it bypasses the RAM.
    reg                   changing_q, bypassed_q;
    reg [METRIC_BITS-1:0] changing_bucket_q;

    // A head or a link is {more follow that slot, slot}, so a list's end shows a clock before it is unlinked.
    reg  [SLOT_BITS:0]     next_head_q, bypassed_head_q;
    wire [SLOT_BITS:0]     stored_head, link;
    wire                   was_occupied;
    wire [SLOT_BITS:0]     head = bypassed_q ? bypassed_head_q : stored_head;
    wire [SLOT_BITS:0]     new_head = {linking_q ? was_occupied : next_head_q[SLOT_BITS], next_head_q[SLOT_BITS-1:0]};
    wire [METRIC_BITS-1:0] worst;

    wire takes_fresh = push && fresh_left_q;
    wire fresh_left_d = fresh_left_q && !(push && fresh_q == LAST_SLOT[SLOT_BITS-1:0]);
    wire reuses = state_q == CHOOSE && push && !full_q;
    wire inserts = takes_fresh || state_q == INSERT;
    wire empties = state_q == UNLINK && ends_q;
    wire frees = state_q == UNLINK && !push;

    always @* begin
        case (state_q)
            IDLE:    state_d = pop || push && !fresh_left_q ? CHOOSE : IDLE;
            CHOOSE:
                if (reuses) state_d = REUSE;
                else state_d = !push || push_metric > worst ? HEAD : DROP;
            HEAD:    state_d = UNLINK;
            UNLINK:  state_d = push ? INSERT : IDLE;
            REUSE:   state_d = INSERT;
            default: state_d = IDLE;
        endcase
    end

    wire [METRIC_BITS-1:0] bucket_d = push ? worst : best;
    wire [METRIC_BITS-1:0] changed_bucket = state_q == UNLINK ? bucket_q : push_metric;
    wire [METRIC_BITS-1:0] read_bucket = state_q == CHOOSE ? bucket_d : push_metric;
    // No head is written in CHOOSE.
    wire                   bypasses = changing_q && push_metric == changing_bucket_q;

    generate
        if (OFFSET_BITS == 0) begin : g_flat
            pacstack_bitmap #(.BUCKET_BITS(METRIC_BITS)) u_occupied (
                .clk(clk), .clear(clear), .add(inserts), .remove(empties), .bucket(changed_bucket),
                .was_there(was_occupied), .highest(best), .lowest(worst)
            );
        end else begin : g_paged
            pacstack_paged_bitmap #(.BUCKET_BITS(METRIC_BITS), .OFFSET_BITS(OFFSET_BITS)) u_occupied (
                .clk(clk), .clear(clear), .add(inserts), .remove(empties), .bucket(changed_bucket),
                .was_there(was_occupied), .seek_lowest(push), .highest(best), .lowest(worst)
            );
        end
    endgenerate

    pacstack_ram #(.WIDTH(1 + SLOT_BITS), .WORDS(1 << METRIC_BITS)) u_heads (
        .clk(clk),
        .write(changing_q), .write_address(changing_bucket_q), .write_data(new_head),
        .read(!bypasses), .read_address(read_bucket), .read_data(stored_head)
    );

    always @(posedge clk) begin
        {changing_q, changing_bucket_q} <= {inserts || state_q == UNLINK, changed_bucket};
        next_head_q <= {link[SLOT_BITS], state_q == UNLINK ? link[SLOT_BITS-1:0] : push_slot};
        {bypassed_q, bypassed_head_q} <= {bypasses, new_head};
        full_q <= count_q == PATHS[SLOT_BITS:0];
        if (state_q == CHOOSE) bucket_q <= bucket_d;
        if (state_q == HEAD) {ends_q, slot_q} <= {!head[SLOT_BITS], head[SLOT_BITS-1:0]};
        if (state_q == REUSE) {slot_q, free_head_q} <= {free_head_q, link[SLOT_BITS-1:0]};
        if (frees) free_head_q <= slot_q;

        if (clear) begin
            state_q <= IDLE;
            ready_for_push_q <= 1'b1;
            {count_q, empty} <= {{(SLOT_BITS + 1){1'b0}}, 1'b1};
            fresh_q <= {SLOT_BITS{1'b0}};
            fresh_left_q <= 1'b1;
            linking_q <= 1'b0;
        end else begin
            state_q <= state_d;
            ready_for_push_q <= fresh_left_d || state_d == INSERT || state_d == DROP;
            if (takes_fresh || state_q == REUSE) {count_q, empty} <= {count_q + 1'b1, 1'b0};
            else if (frees) {count_q, empty} <= {count_q - 1'b1, count_q == ONE_PATH};
            if (takes_fresh) fresh_q <= fresh_q + 1'b1;
            fresh_left_q <= fresh_left_d;
            linking_q <= inserts;
        end
    end

    pacstack_ram #(.WIDTH(1 + SLOT_BITS), .WORDS(PATHS)) u_links (
        .clk(clk),
        .write(linking_q || frees),
        .write_address(linking_q ? next_head_q[SLOT_BITS-1:0] : slot_q),
        .write_data({head[SLOT_BITS], linking_q ? head[SLOT_BITS-1:0] : free_head_q}),
        .read(state_q == HEAD || reuses),
        .read_address(state_q == HEAD ? head[SLOT_BITS-1:0] : free_head_q),
        .read_data(link)
    );

    assign ready = push ? ready_for_push_q : state_q == UNLINK;
    assign stores = inserts;
    assign push_slot = fresh_left_q ? fresh_q : slot_q;
    assign pop_slot = slot_q;

`ifndef SYNTHESIS
    // synthesis translate_off
    wire [METRIC_BITS+1:0] request = {pop, push, push_metric & {METRIC_BITS{push}}};
    reg  [METRIC_BITS+1:0] request_q;
    reg                    waiting_q;

    always @(posedge clk) {waiting_q, request_q} <= {!clear && (push || pop) && !ready, request};

    pacstack_assert #("never a push and a pop at once") a_one_request (
        .clk(clk), .arm(clear), .holds(!(push && pop))
    );
    pacstack_assert #("no pop when empty") a_no_pop_when_empty (
        .clk(clk), .arm(clear), .holds(!(pop && empty))
    );
    pacstack_assert #("a request is held until ready") a_request_held (
        .clk(clk), .arm(clear), .holds(!waiting_q || request == request_q)
    );
    // synthesis translate_on
`endif

endmodule

`default_nettype wire
