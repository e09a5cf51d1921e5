"""What lies over the airfield and takes touches before it does: probes, and the buttons that ask for help.

As on the pages, a button's place is part of the recording format.
"""
