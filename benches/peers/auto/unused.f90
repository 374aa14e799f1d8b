! AUTO links to these, and none of our problems needs them.
subroutine bcnd
end
subroutine icnd
end
subroutine fopt
end
subroutine pvls
end
