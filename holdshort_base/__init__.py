"""What every package needs: errors, validated files, safe writes, and the door for a lab's parts."""
