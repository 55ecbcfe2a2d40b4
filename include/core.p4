// The P4_16 core library (P4_16 appendix D), as the embedded compiler declares it.
#ifndef _CORE_P4_
#define _CORE_P4_

// Why a parser rejected a packet. A program may declare more.
error {
    NoError,
    PacketTooShort,         // The packet ended in the middle of an extract, lookahead or advance.
    NoMatch,                // No case of a select applied.
    StackOutOfBounds,       // `next` or `last` ran off a header stack.
    HeaderTooShort,         // A varbit field was asked to hold more than it can.
    ParserTimeout,          // The parser went round too many times.
    ParserInvalidArgument   // The target cannot do what was asked, such as extracting part of a byte.
}

// The packet that a parser reads, with a cursor in it.
extern packet_in {
    // Fills a header, makes it valid, and moves the cursor past it.
    void extract<T>(out T hdr);
    // The same for a header with a varbit field, given that field's length.
    void extract<T>(out T variableSizeHeader, in bit<32> variableFieldSizeInBits);
    // Reads and leaves the cursor where it is.
    T lookahead<T>();
    void advance(in bit<32> sizeInBits);
    // The whole packet's length in bytes.
    bit<32> length();
}

// The packet that a deparser builds.
extern packet_out {
    // Appends a header if it is valid, or each valid header of a stack, union or struct.
    void emit<T>(in T hdr);
}

// In a parser: rejects the packet with `toSignal` unless `check` holds.
extern void verify(in bool check, in error toSignal);

// What a table runs on a miss when it names no default action.
@noWarn("unused")
action NoAction() {}

match_kind { exact, ternary, lpm }

// Stops the compilation unless `check` holds.
extern bool static_assert(bool check, string message);
extern bool static_assert(bool check);

#endif
