#include "capture.h"

#include "pcapng.h"

#include <pcap/pcap.h>

_Static_assert(CAPTURE_PROBLEM_SIZE >= PCAP_ERRBUF_SIZE, "libpcap writes its errors there");

bool capture_open(struct capture *capture, FILE *in)
{
    int first = ungetc(getc(in), in);

    *capture = (struct capture){.frame.link_type = -1};
    if (first == PCAPNG_FIRST_BYTE)
        capture->pcapng = pcapng_open(in, capture->problem);
    else
        capture->pcap = pcap_fopen_offline_with_tstamp_precision(in, PCAP_TSTAMP_PRECISION_NANO,
                                                                 capture->problem);
    if (capture->pcap)
        capture->frame.link_type = pcap_datalink(capture->pcap);
    if (!capture->pcap && !capture->pcapng)
        fclose(in);
    return capture->pcap || capture->pcapng;
}

bool capture_next(struct capture *capture)
{
    struct pcap_pkthdr *header;
    const u_char *bytes;

    if (capture->pcapng)
        return pcapng_next(capture->pcapng, &capture->frame, capture->problem);

    int status = pcap_next_ex(capture->pcap, &header, &bytes);

    if (status != 1) {
        if (status != PCAP_ERROR_BREAK)
            snprintf(capture->problem, sizeof capture->problem, "%s", pcap_geterr(capture->pcap));
        return false;
    }
    capture->frame.seconds = header->ts.tv_sec;
    /* The capture was opened with nanosecond precision, so tv_usec holds nanoseconds. */
    capture->frame.nanoseconds = header->ts.tv_usec;
    capture->frame.bytes = (struct m6_span){bytes, header->caplen};
    return true;
}

void capture_close(struct capture *capture)
{
    if (capture->pcap)
        pcap_close(capture->pcap);
    if (capture->pcapng)
        pcapng_close(capture->pcapng);
}
