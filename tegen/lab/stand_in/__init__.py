"""Namespaces in place of VRFs and veth pairs in place of VLANs, for kernels that lack them."""
