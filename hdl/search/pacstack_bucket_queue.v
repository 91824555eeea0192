// The priority queue for large stacks. It lives in RAM, and has the ports of pacstack_systolic_queue.
//
// Each value of the metric has a bucket: a linked list of the addresses of the paths with that metric, newest
// first. A bitmap of the buckets that are not empty gives the best and the worst metric. Addresses that a pop has
// freed form one more list. A full queue drops the newest of its worst entries, which may be the newcomer.
//
// A push takes one clock while some address has not been used in this frame, which is nearly always so. After that
// it takes up to five, to reuse a freed address or to evict a path. A pop takes four.

`default_nettype none

module pacstack_bucket_queue #(
    // The most paths that the queue holds
    parameter integer PATHS = 4096,
    // Bits in a metric, which is unsigned
    parameter integer METRIC_BITS = 7,
    // 0 keeps the bitmap in flip-flops. Any other value keeps it in RAM, in pages of 2^OFFSET_BITS buckets.
    parameter integer OFFSET_BITS = METRIC_BITS > 8 ? METRIC_BITS / 2 : 0
) (
    input  wire                     clk_i,
    input  wire                     clear_i,

    input  wire                     push_i,
    input  wire [METRIC_BITS-1:0]   push_metric_i,
    input  wire                     pop_i,
    input  wire                     keep_i,
    output wire                     ready_o,

    output wire                     stores_o,
    output wire [$clog2(PATHS)-1:0] push_address_o,
    output wire [$clog2(PATHS)-1:0] pop_address_o,

    output reg                      empty_o,
    output wire [METRIC_BITS-1:0]   best_o
);

    // A bad parameter instantiates a module that does not exist, so the tool stops with that name as the reason.
    generate
        if (PATHS < 2) begin : g_bad_paths
            error_PATHS_must_be_at_least_2 u_error ();
        end
    endgenerate

    localparam integer PATH_ADDRESS_BITS = $clog2(PATHS);
    localparam integer LAST_ADDRESS = PATHS - 1;
    localparam [PATH_ADDRESS_BITS:0] ONE_PATH = 1;

    localparam [2:0] IDLE = 3'd0;    // a push to an unused address is served at once
    localparam [2:0] CHOOSE = 3'd1;  // best_o, worst and full_q are up to date, so a list is chosen
    localparam [2:0] HEAD = 3'd2;    // the chosen list's head arrives from u_heads
    localparam [2:0] UNLINK = 3'd3;  // the head's link arrives from u_links, and the head leaves the list
    localparam [2:0] REUSE = 3'd4;   // the link of the first freed address arrives
    localparam [2:0] INSERT = 3'd5;  // the newcomer takes address_q
    localparam [2:0] DROP = 3'd6;    // the queue is full and the newcomer is the worst, so it is dropped

    reg [2:0]                   state_q, state_d;
    reg                         ready_for_push_q, full_q;
    reg [METRIC_BITS-1:0]       bucket_q;
    reg [PATH_ADDRESS_BITS:0]   count_q;
    // Addresses from fresh_q on have not been used in this frame.
    reg [PATH_ADDRESS_BITS-1:0] fresh_q;
    reg                         fresh_left_q;
    reg [PATH_ADDRESS_BITS-1:0] free_head_q, address_q;
    // address_q is the only entry of the chosen list.
    reg                         ends_q;
    // An inserted address is linked to its list's old head a clock later, once that head has been read.
    reg                         linking_q;
    // A list's new head is written in that later clock too. A read of it in the same clock bypasses the RAM.
    reg                         changing_q, bypassed_q;
    reg [METRIC_BITS-1:0]       changing_bucket_q;

    // A head points to the first entry of a list, and a link to the entry after its own. Both are {has_more, address},
    // where has_more says that further entries follow the one pointed to. So a list is known to be running empty a
    // clock before its last entry is unlinked.
    reg  [PATH_ADDRESS_BITS:0]   bypassed_head_q;
    wire [PATH_ADDRESS_BITS:0]   stored_head, link;
    reg  [PATH_ADDRESS_BITS-1:0] next_address_q;
    wire [PATH_ADDRESS_BITS-1:0] head_address, link_address;
    reg                          next_has_more_q;
    wire                         head_has_more, link_has_more, was_occupied;
    wire [METRIC_BITS-1:0]       worst;

    wire [PATH_ADDRESS_BITS:0] head = bypassed_q ? bypassed_head_q : stored_head;
    wire [PATH_ADDRESS_BITS:0] new_head = {linking_q ? was_occupied : next_has_more_q, next_address_q};

    assign {head_has_more, head_address} = head;
    assign {link_has_more, link_address} = link;

    wire takes_fresh = push_i && fresh_left_q;
    wire fresh_left_d = fresh_left_q && !(push_i && fresh_q == LAST_ADDRESS[PATH_ADDRESS_BITS-1:0]);
    wire reuses = state_q == CHOOSE && push_i && !full_q;
    wire inserts = takes_fresh || state_q == INSERT;
    wire unlinks = state_q == UNLINK && !keep_i;
    wire empties = unlinks && ends_q;
    wire frees = unlinks && !push_i;

    always @* begin
        case (state_q)
            IDLE:    state_d = pop_i || push_i && !fresh_left_q ? CHOOSE : IDLE;
            CHOOSE:
                if (reuses) state_d = REUSE;
                else state_d = !push_i || push_metric_i > worst ? HEAD : DROP;
            HEAD:    state_d = UNLINK;
            UNLINK:  state_d = push_i ? INSERT : IDLE;
            REUSE:   state_d = INSERT;
            default: state_d = IDLE;
        endcase
    end

    wire [METRIC_BITS-1:0] bucket_d = push_i ? worst : best_o;
    wire [METRIC_BITS-1:0] changed_bucket = state_q == UNLINK ? bucket_q : push_metric_i;
    wire [METRIC_BITS-1:0] read_bucket = state_q == CHOOSE ? bucket_d : push_metric_i;
    // This need not look at bucket_d, because no head is written in CHOOSE.
    wire                   bypasses = changing_q && push_metric_i == changing_bucket_q;

    generate
        if (OFFSET_BITS == 0) begin : g_flat
            pacstack_bitmap #(.BUCKET_BITS(METRIC_BITS)) u_occupied (
                .clk_i(clk_i), .clear_i(clear_i), .add_i(inserts), .remove_i(empties), .bucket_i(changed_bucket),
                .was_there_o(was_occupied), .highest_o(best_o), .lowest_o(worst)
            );
        end else begin : g_paged
            pacstack_paged_bitmap #(.BUCKET_BITS(METRIC_BITS), .OFFSET_BITS(OFFSET_BITS)) u_occupied (
                .clk_i(clk_i), .clear_i(clear_i), .add_i(inserts), .remove_i(empties), .bucket_i(push_metric_i),
                .was_there_o(was_occupied), .seek_lowest_i(push_i), .foresee_i(state_q == HEAD),
                .highest_o(best_o), .lowest_o(worst)
            );
        end
    endgenerate

    pacstack_ram #(.WIDTH(1 + PATH_ADDRESS_BITS), .WORDS(1 << METRIC_BITS)) u_heads (
        .clk(clk_i),
        .write(changing_q), .write_address(changing_bucket_q), .write_data(new_head),
        .read(!bypasses), .read_address(read_bucket), .read_data(stored_head)
    );

    always @(posedge clk_i) begin
        {changing_q, changing_bucket_q} <= {inserts || unlinks, changed_bucket};
        {next_has_more_q, next_address_q} <= {link_has_more, state_q == UNLINK ? link_address : push_address_o};
        {bypassed_q, bypassed_head_q} <= {bypasses, new_head};
        full_q <= count_q == PATHS[PATH_ADDRESS_BITS:0];
        if (state_q == CHOOSE) bucket_q <= bucket_d;
        if (state_q == HEAD) {ends_q, address_q} <= {!head_has_more, head_address};
        if (state_q == REUSE) {address_q, free_head_q} <= {free_head_q, link_address};
        if (frees) free_head_q <= address_q;

        if (clear_i) begin
            state_q <= IDLE;
            ready_for_push_q <= 1'b1;
            {count_q, empty_o} <= {{(PATH_ADDRESS_BITS + 1){1'b0}}, 1'b1};
            fresh_q <= {PATH_ADDRESS_BITS{1'b0}};
            fresh_left_q <= 1'b1;
            linking_q <= 1'b0;
        end else begin
            state_q <= state_d;
            ready_for_push_q <= fresh_left_d || state_d == INSERT || state_d == DROP;
            if (takes_fresh || state_q == REUSE) {count_q, empty_o} <= {count_q + 1'b1, 1'b0};
            else if (frees) {count_q, empty_o} <= {count_q - 1'b1, count_q == ONE_PATH};
            if (takes_fresh) fresh_q <= fresh_q + 1'b1;
            fresh_left_q <= fresh_left_d;
            linking_q <= inserts;
        end
    end

    pacstack_ram #(.WIDTH(1 + PATH_ADDRESS_BITS), .WORDS(PATHS)) u_links (
        .clk(clk_i),
        .write(linking_q || frees),
        .write_address(linking_q ? next_address_q : address_q),
        .write_data({head_has_more, linking_q ? head_address : free_head_q}),
        .read(state_q == HEAD || reuses),
        .read_address(state_q == HEAD ? head_address : free_head_q),
        .read_data(link)
    );

    assign ready_o = push_i ? ready_for_push_q : state_q == UNLINK;
    assign stores_o = inserts;
    assign push_address_o = fresh_left_q ? fresh_q : address_q;
    assign pop_address_o = address_q;

`ifndef SYNTHESIS
    // synthesis translate_off
    wire [METRIC_BITS+2:0] request = {keep_i, pop_i, push_i, push_metric_i & {METRIC_BITS{push_i}}};
    reg  [METRIC_BITS+2:0] request_q;
    reg                    waiting_q;

    always @(posedge clk_i) {waiting_q, request_q} <= {!clear_i && (push_i || pop_i) && !ready_o, request};

    pacstack_assert #("never a push and a pop at once") a_one_request (
        .clk_i(clk_i), .arm_i(clear_i), .holds_i(!(push_i && pop_i))
    );
    pacstack_assert #("no pop when empty") a_no_pop_when_empty (
        .clk_i(clk_i), .arm_i(clear_i), .holds_i(!(pop_i && empty_o))
    );
    pacstack_assert #("a request is held until ready") a_request_held (
        .clk_i(clk_i), .arm_i(clear_i), .holds_i(!waiting_q || request == request_q)
    );
    // synthesis translate_on
`endif

endmodule

`default_nettype wire
