// Does the job of pacstack_bitmap where there are too many buckets for a flip-flop each. The bits are kept in RAM,
// where a word is called a page, and one flip-flop for each page says whether it has any bit set.
//
// Searching the pages and then one page is too slow to do on request. So the highest and the lowest bucket are kept
// in registers. While the queue gets ready to remove one of them, this module finds its heir, in four clocks:
//
//   1  read its page, and note the other pages that have a bit set
//   2  note the other bits of that page, and find the nearest of those pages
//   3  read that page, unless the bucket's own has other bits
//   4  find the heir in the page that was read

`default_nettype none

module pacstack_paged_bitmap #(
    // Bits in a bucket's number
    parameter integer BUCKET_BITS = 12,
    // The low bits of that number, which pick a bucket within its page
    parameter integer OFFSET_BITS = 6
) (
    input  wire                   clk_i,
    input  wire                   clear_i,

    // These are as in pacstack_bitmap, but remove_i takes out the highest bucket, or with seek_lowest_i the lowest.
    // That input must be steady, and nothing may change, in the three clocks before. foresee_i marks the last of them.
    input  wire                   add_i,
    input  wire                   remove_i,
    input  wire [BUCKET_BITS-1:0] bucket_i,
    output wire                   was_there_o,
    input  wire                   seek_lowest_i,
    input  wire                   foresee_i,

    // These are right from the clock after a change. They mean nothing while the set is empty.
    output reg  [BUCKET_BITS-1:0] highest_o,
    output reg  [BUCKET_BITS-1:0] lowest_o
);

    // A bad parameter instantiates a module that does not exist, so the tool stops with that name as the reason.
    generate
        if (OFFSET_BITS < 1 || OFFSET_BITS >= BUCKET_BITS) begin : g_bad_offset
            error_OFFSET_BITS_must_be_from_1_to_BUCKET_BITS_minus_1 u_error ();
        end
    endgenerate

    localparam integer PAGE_BITS = BUCKET_BITS - OFFSET_BITS;
    localparam integer PAGES = 1 << PAGE_BITS;
    localparam integer WIDTH = 1 << OFFSET_BITS;
    localparam [WIDTH-1:0] FIRST = 1;
    localparam [PAGES-1:0] FIRST_PAGE = 1;

    // ---- The pages. Each clock reads one, and the next clock may change it. ----

    // The pages that have a bit set. The words of the other pages count as 0, so a clear need not wipe the RAM.
    reg [PAGES-1:0]     pages_q;
    // The page that was read, and the bit in it that is added, removed or passed over
    reg [PAGE_BITS-1:0] page_q;
    reg [WIDTH-1:0]     bit_q;
    reg                 adding_q, writing_q, stale_q;
    // A read of the page that is being written bypasses the RAM.
    reg                 bypassed_q;
    reg [WIDTH-1:0]     written_q;
    // The other pages than that of the bucket to be removed, the nearest of them, and whether the bucket is alone
    // in its page, or in the set
    reg [PAGES-1:0]     others_q;
    reg [PAGE_BITS-1:0] nearest_q;
    reg                 alone_q, last_page_q;

    wire [PAGE_BITS-1:0]   page, sought_page;
    wire [OFFSET_BITS-1:0] offset, sought_offset;
    wire [WIDTH-1:0]       stored;

    assign {page, offset} = bucket_i;
    assign {sought_page, sought_offset} = seek_lowest_i ? lowest_o : highest_o;

    wire                 turns = foresee_i && alone_q;
    wire [PAGE_BITS-1:0] read_page = add_i ? page : turns ? nearest_q : sought_page;
    wire                 bypasses = writing_q && (add_i ? page == page_q : sought_page == page_q);

    wire [WIDTH-1:0] word = bypassed_q ? written_q : stored;
    wire [WIDTH-1:0] before_change = stale_q ? {WIDTH{1'b0}} : word;
    wire [WIDTH-1:0] changed = adding_q ? before_change | bit_q : word & ~bit_q;

    pacstack_ram #(.WIDTH(WIDTH), .WORDS(PAGES)) u_pages (
        .clk(clk_i),
        .write(writing_q), .write_address(page_q), .write_data(changed),
        .read(!bypasses), .read_address(read_page), .read_data(stored)
    );

    always @(posedge clk_i) begin
        page_q <= read_page;
        bit_q <= turns ? {WIDTH{1'b0}} : FIRST << (add_i ? offset : sought_offset);
        {adding_q, writing_q, stale_q} <= {add_i, add_i || remove_i, !pages_q[page]};
        {bypassed_q, written_q} <= {bypasses, changed};
        if (clear_i) pages_q <= {PAGES{1'b0}};
        else if (add_i) pages_q[page] <= 1'b1;
        else if (remove_i && alone_q) pages_q <= others_q;
    end

    assign was_there_o = |(before_change & bit_q);

    // ---- The heir ----

    // No page is written in the clock before a removal, so this needs no bypass.
    wire [WIDTH-1:0]       rest = stored & ~bit_q;
    wire [PAGE_BITS-1:0]   highest_page, lowest_page;
    wire [OFFSET_BITS-1:0] highest_offset, lowest_offset;

    pacstack_extreme_bit #(.INDEX_BITS(PAGE_BITS), .HIGHEST(1'b1)) u_highest_page (.bits_i(others_q), .index_o(highest_page));
    pacstack_extreme_bit #(.INDEX_BITS(PAGE_BITS), .HIGHEST(1'b0)) u_lowest_page (.bits_i(others_q), .index_o(lowest_page));
    pacstack_extreme_bit #(.INDEX_BITS(OFFSET_BITS), .HIGHEST(1'b1)) u_highest (.bits_i(rest), .index_o(highest_offset));
    pacstack_extreme_bit #(.INDEX_BITS(OFFSET_BITS), .HIGHEST(1'b0)) u_lowest (.bits_i(rest), .index_o(lowest_offset));

    always @(posedge clk_i) begin
        others_q <= pages_q & ~(FIRST_PAGE << sought_page);
        nearest_q <= seek_lowest_i ? lowest_page : highest_page;
        last_page_q <= ~|others_q;
        if (!foresee_i) alone_q <= ~|(word & ~bit_q);

        // An empty set has the extremes that any bucket replaces.
        if (clear_i || remove_i && alone_q && last_page_q) begin
            {highest_o, lowest_o} <= {{BUCKET_BITS{1'b0}}, {BUCKET_BITS{1'b1}}};
        end else if (remove_i) begin
            if (seek_lowest_i) lowest_o <= {page_q, lowest_offset};
            else highest_o <= {page_q, highest_offset};
        end else if (add_i) begin
            if (bucket_i > highest_o) highest_o <= bucket_i;
            if (bucket_i < lowest_o) lowest_o <= bucket_i;
        end
    end

`ifndef SYNTHESIS
    // synthesis translate_off
    pacstack_assert #("nothing changes just before a removal") a_calm_before_removal (
        .clk_i(clk_i), .arm_i(clear_i), .holds_i(!remove_i || !writing_q && !bypassed_q)
    );
    // synthesis translate_on
`endif

endmodule

`default_nettype wire
