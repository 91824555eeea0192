// The best-first search. It follows a node's best child if no waiting path is better, and pushes
// the other children. Otherwise it pushes them all, pops the best path and launches that. A complete
// path that fails the CRC is dropped, and the next is popped.
//
// The queue holds metrics and slots; a path's data bits and next node sit in the path RAM.

`default_nettype none

module pacstack_search #(
    // Data bits
    parameter integer K = 64,
    // Nodes in the code
    parameter integer NODES = 20,
    // Paths in the stack
    parameter integer PATHS = 64,
    // Bits in a path metric
    parameter integer METRIC_BITS = 7,
    // The metric of the empty path
    parameter integer ROOT_METRIC = 84,
    // Expansions allowed for a frame
    parameter integer BUDGET = 1024,
    // The most complete paths that may be checked against a CRC, or 0 if no code has one
    parameter integer CRC_TRIALS = 0
) (
    input  wire                        clk,
    input  wire                        reset,

    input  wire                        frame_valid,
    input  wire                        frame_misshapen,
    // Held high, it stands for a spent budget
    input  wire                        cut,
    input  wire                        output_busy,
    // The result is path_data, status and expansions
    output wire                        frame_done,
    output reg  [1:0]                  status,
    output reg  [$clog2(BUDGET+1)-1:0] expansions,

    // The pipeline works while running is high, and starts on this path after launch
    output wire                        running,
    output wire                        launch,
    output reg  [K-1:0]                path_data,
    output reg  [$clog2(NODES+1)-1:0]  path_node,
    output reg  [METRIC_BITS-1:0]      path_metric,

    // The frame's code has a CRC; its trials, less one
    input  wire                        has_crc,
    input  wire [(CRC_TRIALS>2?$clog2(CRC_TRIALS):1)-1:0] final_trial,
    // path_data waits for its verdict, which crc_passes gives in the clock before crc_ready
    output wire                        crc_wanted,
    input  wire                        crc_ready,
    input  wire                        crc_passes,

    output wire                        advance,
    input  wire                        child_valid,
    input  wire                        child_first,
    input  wire                        child_last,
    input  wire                        child_alive,
    input  wire [$clog2(NODES+1)-1:0]  child_next_node,
    input  wire [METRIC_BITS-1:0]      child_metric,
    input  wire [K-1:0]                child_data,

    // See pacstack_systolic_queue
    output wire                        clear,
    output reg                         push,
    output reg  [METRIC_BITS-1:0]      push_metric,
    output wire                        pop,
    input  wire                        queue_ready,
    input  wire                        queue_stores,
    input  wire [$clog2(PATHS)-1:0]    push_slot,
    input  wire [$clog2(PATHS)-1:0]    pop_slot,
    input  wire                        queue_empty,
    input  wire [METRIC_BITS-1:0]      queue_best
);

    // No such modules exist, so elaboration stops and shows the name.
    generate
        if (BUDGET < 1) begin : g_bad_budget
            error_BUDGET_must_be_at_least_1 u_error ();
        end
        if (ROOT_METRIC >> METRIC_BITS != 0) begin : g_bad_root
            error_ROOT_METRIC_must_fit_METRIC_BITS u_error ();
        end
    endgenerate

    localparam integer NODE_BITS = $clog2(NODES + 1);
    localparam integer COUNT_BITS = $clog2(BUDGET + 1);

    localparam [1:0] DECODED = 2'd0, BUDGET_SPENT = 2'd1, STACK_EMPTY = 2'd2, WRONG_LENGTH = 2'd3;

    localparam [3:0] IDLE = 4'd0;    // waiting for a frame
    localparam [3:0] RUN = 4'd1;     // judging children
    localparam [3:0] POP = 4'd2;     // waiting for the last push, then for the pop
    localparam [3:0] LOAD = 4'd3;    // the path RAM answers
    localparam [3:0] CHECK = 4'd4;   // the path may end the search
    localparam [3:0] RESUME = 4'd5;  // the pipeline takes the path
    localparam [3:0] FINISH = 4'd6;  // waiting for the output register
    localparam [3:0] SETTLE = 4'd7;  // waiting for the last push, and for the CRC
    localparam [3:0] VERIFY = 4'd8;  // waiting for the CRC's verdict

    localparam [NODE_BITS-1:0] COMPLETE = NODES[NODE_BITS-1:0];
    localparam integer TWO_SHORT = BUDGET - 2;
    localparam integer TRIAL_BITS = CRC_TRIALS > 2 ? $clog2(CRC_TRIALS) : 1;

    reg [3:0]             state_q, state_d;
    reg                   running_q;
    reg                   crc_passes_q;
    // expansions has reached the budget; it is one short of that
    reg                   spent_q, nearly_spent_q;
    reg [TRIAL_BITS-1:0]  trial_q;
    // The best metric that was pushed and still waits, or 0. Kept here, it hides the queue's latency.
    reg [METRIC_BITS-1:0] rival_q;
    reg                   following_q;
    reg [NODE_BITS+K-1:0] push_path_q;

    wire [NODE_BITS+K-1:0] popped_path;

    assign advance = !push || queue_ready;

    wire checks = CRC_TRIALS > 0 && has_crc;
    wire judging = running_q && child_valid && advance;
    wire leads = child_metric >= rival_q;
    wire follows = child_first && child_alive && leads;
    wire pushes = judging && child_alive && !follows;
    wire child_complete = child_next_node == COMPLETE;
    wire path_complete = path_node == COMPLETE;
    wire path_ends = path_complete || spent_q || cut;
    // A complete child may yet fail the CRC, so then its siblings are pushed first.
    wire child_ends = child_complete ? !checks : nearly_spent_q || cut;
    wire followed = child_first ? follows : following_q;
    wire verifying = crc_wanted && crc_ready;
    wire last_trial = trial_q == final_trial;

    always @* begin
        state_d = state_q;
        case (state_q)
            IDLE:
                if (frame_valid) state_d = frame_misshapen || cut ? FINISH : RUN;
            RUN:
                if (judging && follows && child_ends) state_d = FINISH;
                else if (judging && child_last && !followed) state_d = POP;
                else if (checks && judging && child_last && child_complete) state_d = SETTLE;
            POP:
                if (!push && queue_empty) state_d = FINISH;
                else if (!push && queue_ready) state_d = LOAD;
            LOAD:
                state_d = CHECK;
            CHECK:
                if (checks && path_complete) state_d = VERIFY;
                else state_d = path_ends ? FINISH : RESUME;
            SETTLE:
                if (!push) state_d = VERIFY;
            VERIFY:
                if (crc_ready) state_d = crc_passes_q || last_trial || cut ? FINISH : POP;
            RESUME:
                state_d = RUN;
            default:
                if (!output_busy) state_d = IDLE;
        endcase
    end

    assign running = running_q;
    assign launch = state_q == RESUME || state_q == IDLE && frame_valid && !frame_misshapen && !cut;
    assign pop = state_q == POP && !push && !queue_empty;
    assign crc_wanted = CRC_TRIALS > 0 && state_q == VERIFY;
    assign frame_done = state_q == FINISH && !output_busy;
    assign clear = reset || frame_done;

    always @(posedge clk) begin
        state_q <= reset ? IDLE : state_d;
        running_q <= !reset && state_d == RUN;
        push <= !reset && (pushes || !advance);
        crc_passes_q <= crc_passes;

        if (judging) begin
            push_metric <= child_metric;
            push_path_q <= {child_next_node, child_data};
            if (child_first) following_q <= follows;
        end

        // Each state keeps the status that would hold if the search ended there.
        case (state_q)
            IDLE:    status <= frame_misshapen ? WRONG_LENGTH : BUDGET_SPENT;
            RUN:     status <= child_complete ? DECODED : BUDGET_SPENT;
            POP:     status <= STACK_EMPTY;
            CHECK:   status <= path_complete ? DECODED : BUDGET_SPENT;
            default: ;
        endcase
        if (verifying && crc_passes_q) status <= DECODED;
        else if (verifying) status <= last_trial ? STACK_EMPTY : BUDGET_SPENT;

        // The controller looks path_node up a clock before a launch, so it returns to 0 early.
        if (state_q == LOAD && !reset) path_node <= popped_path[K +: NODE_BITS];
        else if (state_q != CHECK || path_ends || reset) path_node <= {NODE_BITS{1'b0}};

        if (clear) begin
            expansions <= {COUNT_BITS{1'b0}};
            {spent_q, nearly_spent_q} <= {1'b0, BUDGET == 1};
            path_data <= {K{1'b0}};
            path_metric <= ROOT_METRIC[METRIC_BITS-1:0];
            rival_q <= {METRIC_BITS{1'b0}};
            trial_q <= {TRIAL_BITS{1'b0}};
        end else begin
            if (verifying) trial_q <= trial_q + 1'b1;
            if (judging && child_first) begin
                expansions <= expansions + 1'b1;
                {spent_q, nearly_spent_q} <= {nearly_spent_q, expansions == TWO_SHORT[COUNT_BITS-1:0]};
            end
            if (state_q == LOAD) path_data <= popped_path[K-1:0];
            else if (judging && follows) path_data <= child_data;
            if (pop) path_metric <= queue_best;
            if (state_q == RESUME) rival_q <= queue_empty ? {METRIC_BITS{1'b0}} : queue_best;
            else if (pushes && leads) rival_q <= child_metric;
        end
    end

    pacstack_ram #(.WIDTH(NODE_BITS + K), .WORDS(PATHS)) u_paths (
        .clk(clk),
        .write(queue_stores), .write_address(push_slot), .write_data(push_path_q),
        .read(pop && queue_ready), .read_address(pop_slot), .read_data(popped_path)
    );

`ifndef SYNTHESIS
    // synthesis translate_off
    pacstack_assert #("no node is expanded once the budget is spent") a_within_budget (
        .clk(clk), .arm(reset), .holds(!(judging && child_first) || expansions < BUDGET[COUNT_BITS-1:0])
    );
    pacstack_assert #("a frame stays until it is done") a_frame_kept (
        .clk(clk), .arm(reset), .holds(state_q == IDLE || frame_valid)
    );
    // synthesis translate_on
`endif

endmodule

`default_nettype wire
