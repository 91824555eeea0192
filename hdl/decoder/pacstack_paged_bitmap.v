// pacstack_bitmap for thousands of buckets. They are kept in RAM, a page to a word, and only each page
// has a flip-flop. A clock reads one page: the one that a bucket is added to, or else the one that
// holds the highest or the lowest bucket. The next clock changes it or finds that bucket in it.

`default_nettype none

module pacstack_paged_bitmap #(
    // Bits in a bucket's number, and those of them that count within a page
    parameter integer BUCKET_BITS = 12,
    parameter integer OFFSET_BITS = 6
) (
    input  wire                   clk,
    input  wire                   clear,

    // As in pacstack_bitmap, but remove takes the bucket that was found, in this clock and the one before
    input  wire                   add,
    input  wire                   remove,
    input  wire [BUCKET_BITS-1:0] bucket,
    output wire                   was_there,

    // Of the two, only the one is found that was sought in the clock before
    input  wire                   seek_lowest,
    output wire [BUCKET_BITS-1:0] highest,
    output wire [BUCKET_BITS-1:0] lowest
);

    // No such module exists, so elaboration stops and shows its name.
    generate
        if (OFFSET_BITS < 1 || OFFSET_BITS >= BUCKET_BITS) begin : g_bad_offset
            error_OFFSET_BITS_must_be_from_1_to_BUCKET_BITS_minus_1 u_error ();
        end
    endgenerate

    localparam integer PAGE_BITS = BUCKET_BITS - OFFSET_BITS;
    localparam integer PAGES = 1 << PAGE_BITS;
    localparam integer WIDTH = 1 << OFFSET_BITS;
    localparam [WIDTH-1:0] FIRST = 1;

    // The pages that hold a bucket. The words of the others are stale, so clear need not wipe them.
    reg [PAGES-1:0]       pages_q;
    // The page that was read, and the change to it
    reg [PAGE_BITS-1:0]   page_q;
    reg [OFFSET_BITS-1:0] offset_q;
    reg                   adding_q, writing_q, stale_q;
    // A read of the page that is being written bypasses the RAM.
    reg                   bypassed_q;
    reg [WIDTH-1:0]       written_q;
    // The page held one bucket only.
    reg                   alone_q;

    wire [PAGE_BITS-1:0]   highest_page, lowest_page;
    wire [OFFSET_BITS-1:0] highest_offset, lowest_offset;
    wire [WIDTH-1:0]       stored;

    wire [PAGE_BITS-1:0] page = bucket[OFFSET_BITS +: PAGE_BITS];
    wire [PAGE_BITS-1:0] sought_page = seek_lowest ? lowest_page : highest_page;
    wire [PAGE_BITS-1:0] read_page = add ? page : sought_page;
    wire                 bypasses = writing_q && read_page == page_q;

    wire [WIDTH-1:0] word = bypassed_q ? written_q : stored;
    wire [WIDTH-1:0] before_change = stale_q ? {WIDTH{1'b0}} : word;
    wire [WIDTH-1:0] changed = adding_q ? before_change | FIRST << offset_q : word & ~(FIRST << offset_q);

    pacstack_extreme_bit #(.INDEX_BITS(PAGE_BITS), .HIGHEST(1'b1)) u_highest_page (.bits(pages_q), .index(highest_page));
    pacstack_extreme_bit #(.INDEX_BITS(PAGE_BITS), .HIGHEST(1'b0)) u_lowest_page (.bits(pages_q), .index(lowest_page));
    pacstack_extreme_bit #(.INDEX_BITS(OFFSET_BITS), .HIGHEST(1'b1)) u_highest (.bits(word), .index(highest_offset));
    pacstack_extreme_bit #(.INDEX_BITS(OFFSET_BITS), .HIGHEST(1'b0)) u_lowest (.bits(word), .index(lowest_offset));

    pacstack_ram #(.WIDTH(WIDTH), .WORDS(PAGES)) u_pages (
        .clk(clk),
        .write(writing_q), .write_address(page_q), .write_data(changed),
        .read(!bypasses), .read_address(read_page), .read_data(stored)
    );

    always @(posedge clk) begin
        {page_q, offset_q} <= {read_page, bucket[OFFSET_BITS-1:0]};
        {adding_q, writing_q, stale_q} <= {add, add || remove, !pages_q[page]};
        {bypassed_q, written_q} <= {bypasses, changed};
        alone_q <= highest_offset == lowest_offset;
        if (clear) pages_q <= {PAGES{1'b0}};
        else if (add || remove && alone_q) pages_q[page] <= add;
    end

    assign was_there = before_change[offset_q];
    assign highest = {page_q, highest_offset};
    assign lowest = {page_q, lowest_offset};

`ifndef SYNTHESIS
    // synthesis translate_off
    pacstack_assert #("only the bucket that was found is removed") a_removes_what_it_found (
        .clk(clk), .arm(clear), .holds(!remove || bucket == (seek_lowest ? lowest : highest))
    );
    // synthesis translate_on
`endif

endmodule

`default_nettype wire
